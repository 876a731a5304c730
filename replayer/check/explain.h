// Gives a violation its VUID and its sentence.
#pragma once

#include "replayer/check/findings.h"
#include "softdevice/observer.h"

namespace vkreel::checking {

// `command` is the name that VUIDs use. The result has no place in the trace yet.
Finding explain(const observer::Violation& violation, std::string_view command);

}  // namespace vkreel::checking
