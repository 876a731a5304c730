#include "replayer/compare/markup.h"

#include <algorithm>

#include "replayer/text/text.h"

namespace vkreel::compare {
namespace {

// The last two are U+FFFE and U+FFFF, which are valid UTF-8 and yet no characters of XML.
constexpr std::pair<std::string_view, std::string_view> kEscapes[] = {{"&", "&amp;"},
                                                                      {"<", "&lt;"},
                                                                      {">", "&gt;"},
                                                                      {"\"", "&quot;"},
                                                                      {"'", "&#39;"},
                                                                      {"\xef\xbf\xbe", R"(\xef\xbf\xbe)"},
                                                                      {"\xef\xbf\xbf", R"(\xef\xbf\xbf)"}};

void appendLine(std::string& out, std::string_view line) {
  while (!line.empty()) {
    const auto* escape = std::ranges::find_if(kEscapes, [&](const auto& each) { return line.starts_with(each.first); });
    const bool isPlain = escape == std::end(kEscapes);
    out += isPlain ? line.substr(0, 1) : escape->second;
    line.remove_prefix(isPlain ? 1 : escape->first.size());
  }
}

}  // namespace

std::string markupText(std::string_view text) {
  std::string out;
  for (;;) {
    const size_t end = text.find('\n');
    appendLine(out, printable(text.substr(0, end)));
    if (end == std::string_view::npos) return out;
    out += "&#10;";
    text.remove_prefix(end + 1);
  }
}

}  // namespace vkreel::compare
