// Makes text fit for a terminal, for JSON or for a shell. Names in a trace and on a command line can hold any bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace vkreel {

// One line that cannot steer a terminal: control characters and invalid UTF-8 appear as \n or \x1b.
std::string printable(std::string_view text);

// As printable(), between double quotes.
void appendQuoted(std::string& out, std::string_view text);

// A JSON string. JSON cannot hold invalid UTF-8, so each such byte becomes U+FFFD.
void appendJsonString(std::string& out, std::string_view text);

// One printable word that a shell reads back as exactly `text`.
std::string shellQuoted(std::string_view text);

// "1 frame", "2 frames".
std::string countText(uint64_t count, std::string_view noun);

// "812 bytes", "3.4 MiB".
std::string sizeText(uint64_t bytes);

}  // namespace vkreel
