// Runs the real executable, in a folder of the test's own.
#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

using Json = nlohmann::json;
using Words = std::vector<std::string>;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class CommandTest : public testing::Test {
 protected:
  // `vkreel` is in PATH, and runs on lavapipe with no display.
  CommandTest();

  Command command(Words argv) const { return {std::move(argv), environment_, folder_.path()}; }
  ProcessResult vkreel(Words arguments) const;
  ProcessResult shell(const std::string& script) const;
  // Runs a command that must succeed without a word on stderr, and parses what it prints.
  Json vkreelJson(Words arguments) const;
  // Runs `vkreel capture OPTIONS -- vkcube --c FRAMES MORE` on a private display.
  ProcessResult captureCube(int frames, Words options = {}, const Words& more = {}) const;

  std::string read(const std::string& name) const;
  void write(const std::string& name, std::string_view content) const;

  ScratchFolder folder_;
  Environment environment_;
};

Words linesOf(const std::string& text);
std::vector<Json> jsonLinesOf(const std::string& text);
std::string lastLineOf(const std::string& text);

// Status 2, and on stderr nothing but one line with our prefix that holds `words`.
testing::AssertionResult failsSaying(const ProcessResult& result, std::string_view words);

// Escape sequences, a C1 control, a right-to-left override, a surrogate, an overlong form, quotes, and a real letter.
inline constexpr std::string_view kHostileText =
    "a\x1b[2J\r\n\xc2\x9b\xe2\x80\xae"
    "\xed\xa0\x80\xc0\xaf\xff\"\\\xc3\xa9";
inline constexpr std::string_view kHostileTextShown = R"(a\x1b[2J\x0d\n\xc2\x9b\xe2\x80\xae\xed\xa0\x80\xc0\xaf\xff)";
inline constexpr std::string_view kHostileTextInJson =
    "a\x1b[2J\r\n\u009b\xe2\x80\xae\ufffd\ufffd\ufffd\ufffd\ufffd\ufffd\"\\\u00e9";

}  // namespace vkreel::test
