// Text as editors on any system save it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vkreel::suite {

// UTF-8 lines from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and with LF, CRLF or CR.
// Half a character becomes U+FFFD.
std::vector<std::string> linesOf(std::string_view bytes);

// Without the white space around it, including the invisible kinds that come with pasted text.
std::string_view trimmed(std::string_view text);

// With a space for each tab and no-break space.
std::string withPlainSpaces(std::string_view text);

}  // namespace vkreel::suite
