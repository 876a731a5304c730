// The words and colours for what became of a primitive or a fragment.
#pragma once

#include "softdevice/observer.h"

namespace vkreel::analysis {

using observer::Fate;

struct FateInfo {
  const char* name;        // as in JSON
  const char* title;       // as in a table
  const char* predicate;   // follows "3 triangles" or "1 triangle" alike
  const char* stateField;  // the state that most often explains it; may be empty
  uint32_t rgb;
};

const FateInfo& infoOf(Fate fate);
const char* nameOf(observer::Stage stage);
// Null if it is not known.
const char* nameOf(observer::Winding winding);

}  // namespace vkreel::analysis
