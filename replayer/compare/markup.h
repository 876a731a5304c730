#pragma once

#include <string>
#include <string_view>

namespace vkreel::compare {

// Any bytes as the text of an element or a quoted attribute, in HTML or XML. Line breaks are kept; what else
// printable() would spell out is spelled out here too, since XML has no way at all to hold it.
std::string markupText(std::string_view text);

}  // namespace vkreel::compare
