// Makes text fit for a terminal, for JSON or for a shell. Names in a trace and on a command line can hold any bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "format/numbers.h"

namespace vkreel {

// One line that cannot steer a terminal: control characters and invalid UTF-8 appear as \n or \x1b.
std::string printable(std::string_view text);

// As printable(), between double quotes.
void appendQuoted(std::string& out, std::string_view text);

// A JSON string. JSON cannot hold invalid UTF-8, so each such byte becomes U+FFFD.
void appendJsonString(std::string& out, std::string_view text);

// One printable word that a shell reads back as exactly `text`.
std::string shellQuoted(std::string_view text);

// A path as a word that no command takes for an option.
std::string unlikeOption(const std::string& path);

// Appends printable(line), indented by two spaces for each level.
void addLine(std::string& text, size_t depth, std::string_view line);

// "812 bytes", "3.4 MiB".
std::string sizeText(uint64_t bytes);

}  // namespace vkreel
