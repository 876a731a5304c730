// The command line itself, and what all commands do with a file that is no good.

#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"

namespace vkreel::test {
namespace {

using Usage = CommandTest;

TEST_F(Usage, EveryCommandHasHelpWithExamples) {
  const ProcessResult overview = vkreel({"--help"});
  EXPECT_EQ(overview.status, 0);
  for (const std::string name : {"capture", "replay", "info", "dump", "check", "devices"}) {
    EXPECT_THAT(overview.out, HasSubstr("\n  " + name + " "));
    const ProcessResult help = vkreel({name, "--help"});
    EXPECT_EQ(help.status, 0) << help;
    EXPECT_THAT(help.out, HasSubstr("Usage: vkreel " + name));
    EXPECT_THAT(help.out, HasSubstr("Examples:\n  vkreel " + name));
    EXPECT_EQ(vkreel({"help", name}).out, help.out);
  }
}

TEST_F(Usage, PrintsItsVersion) { EXPECT_EQ(vkreel({"--version"}).out, "vkreel " VKREEL_VERSION "\n"); }

TEST_F(Usage, AMistakeGivesOneSentence) {
  const std::pair<Words, const char*> mistakes[] = {
      {{}, "no command"},
      {{"play"}, "no command play"},
      {{"--fast"}, "no option --fast"},
      {{"info"}, "FILE is required"},
      {{"info", "a", "b"}, "argument b"},
      {{"info", "a", "--frames", "1"}, "no option --frames"},
      {{"dump", "a", "--frames"}, "--frames"},
      {{"dump", "a", "--frames", "0"}, "count from 1"},
      {{"dump", "a", "--frames", ""}, "not a range"},
      {{"replay", "a", "--frames", "5-2"}, "ends before it starts"},
      {{"replay", "a", "--screenshots", ""}, "empty"},
      {{"replay", "a", "--loop", "0"}, "at least 1 round"},
      {{"trigger"}, "PID is required"},
      {{"trigger", "game"}, "needs a whole number"},
      {{"trigger", "1", "--count", "0"}, "at least 1 frame"},
      {{"capture", "--frames", "3-2", "--", "true"}, "ends before it starts"},
      {{"capture", "--hotkey", "F11", "--", "true"}, "requires --trigger"},
      {{"capture", "--trigger", "--hotkey", "F99", "--", "true"}, "not a hotkey"},
      {{"capture"}, "needs a program"},
      {{"capture", "--"}, "needs a program"},
      {{"capture", "vkcube", "--c", "3"}, "vkreel capture -- vkcube ARGS..."},
      {{"capture", "t", "--", "true"}, "-o names the trace"},
      {{"replay", "a", "--frame", "2"}, "no option --frame, but there is --frames"},
      {{"capture", "-o", "", "--", "true"}, "empty"},
      {{"capture", "--tracking", "magic", "--", "true"}, "magic"},
      {{"capture", "--screenshot-frames", "1", "--", "true"}, "requires --screenshots"},
      {{"capture", "--screenshots", "s", "--screenshot-frames", "x", "--", "true"}, "not a range"}};
  for (const auto& [arguments, words] : mistakes) {
    const ProcessResult result = vkreel(arguments);
    EXPECT_TRUE(failsSaying(result, words));
    EXPECT_EQ(result.out, "");
  }
}

TEST_F(Usage, TheFrameMustBeGivenOnlyWhereThereAreSeveral) {
  TraceBuilder(folder_ / "one").frames(1);
  TraceBuilder(folder_ / "three").frames(3);
  EXPECT_THAT(vkreel({"draws", "one"}).err, Not(HasSubstr("--frame is")));
  EXPECT_TRUE(failsSaying(vkreel({"draws", "three"}), "--frame is required, since the trace has frames 1 to 3"));
  EXPECT_TRUE(failsSaying(vkreel({"pixel", "three", "0", "0"}), "--frame is required"));
}

TEST_F(Usage, HostileArgumentsStayText) {
  EXPECT_TRUE(failsSaying(vkreel({std::string(kHostileText)}), kHostileTextShown));
  EXPECT_TRUE(failsSaying(vkreel({"info", std::string(kHostileText)}), kHostileTextShown));
}

TEST_F(Usage, AShellReadsTheSuggestionBack) {
  for (const std::string& name : Words{"plain", "two words", "it's $HOME `x` *", "-dash", std::string(kHostileText)}) {
    TraceBuilder(folder_ / name).frames(1);
    const std::string line = lastLineOf(vkreel({"info", "--", name}).err);
    ASSERT_THAT(line, StartsWith("Next: vkreel replay "));
    EXPECT_THAT(line, Not(HasSubstr("\x1b")));
    const ProcessResult words = shell("vkreel() { printf '%s|' \"$@\"; }; " + line.substr(line.find(' ')));
    EXPECT_EQ(words.out, "replay|" + (name[0] == '-' ? "./" + name : name) + "|");
  }
}

TEST_F(Usage, AFailedWriteToStdoutIsAnError) {
  TraceBuilder(folder_ / "t").frames(3);
  for (const std::string arguments : {"--help", "info t", "info t --json", "dump t", "dump t --json"}) {
    EXPECT_TRUE(failsSaying(shell("vkreel " + arguments + " >/dev/full"), "cannot write to stdout: No space left"));
    EXPECT_TRUE(failsSaying(shell("vkreel " + arguments + " >&-"), "cannot write to stdout"));
  }
}

class BadFile : public CommandTest, public testing::WithParamInterface<const char*> {
 protected:
  ProcessResult open(const std::string& name) const { return vkreel({GetParam(), name}); }
};

INSTANTIATE_TEST_SUITE_P(, BadFile, testing::Values("info", "dump", "replay"),
                         [](const auto& test) { return test.param; });

TEST_P(BadFile, NotAFile) {
  EXPECT_TRUE(failsSaying(open("absent"), "cannot open absent"));
  EXPECT_TRUE(failsSaying(open("."), "a folder"));
  ASSERT_EQ(shell("mkfifo pipe").status, 0);
  EXPECT_TRUE(failsSaying(open("pipe"), "a pipe"));
}

TEST_P(BadFile, Foreign) {
  write("empty", "");
  EXPECT_TRUE(failsSaying(open("empty"), "empty is empty"));
  write("text", "These are not the calls of any program.");
  EXPECT_TRUE(failsSaying(open("text"), "text is not a vkreel trace"));
  writeTraceWithHeader(folder_ / "other", {.magic = "other", .formatVersion = 1}, {});
  EXPECT_TRUE(failsSaying(open("other"), "other is not a vkreel trace"));
}

TEST_P(BadFile, TooNew) {
  Header header = Header::forProgram("game");
  ++header.formatVersion;
  TraceBuilder(folder_ / "t", header).frames(1);
  EXPECT_TRUE(failsSaying(open("t"), "needs a newer vkreel"));
}

TEST_P(BadFile, Corrupt) {
  TraceBuilder(folder_ / "t").frames(1);
  std::string content = read("t");
  content[content.size() / 2] ^= 0x55;
  write("t", content);
  EXPECT_TRUE(failsSaying(open("t"), "damaged"));
}

TEST_P(BadFile, CutOffInItsHeader) {
  TraceBuilder(folder_ / "t").frames(1);
  std::filesystem::resize_file(folder_ / "t", 12);
  EXPECT_TRUE(failsSaying(open("t"), "cut off"));
}

}  // namespace
}  // namespace vkreel::test
