// vkreel-test.ini.

#include "replayer/suite/config.h"

#include "format/error.h"
#include "tests/replayer/command/command_fixture.h"

namespace vkreel::test {
namespace {

const Words kTraces = {"menu.vkreel", "levels/for\u00eat \U0001F332.vkreel", "take[1].vkreel"};

constexpr std::string_view kSample =
    "# For all\n"
    "psnr = 38 dB\n"
    "ignore = 0,0,8,8\n"
    "\n"
    "[levels/*]  ; every level\n"
    "  Share: \"0.5%\"\n"
    "timeout=30 s # at most\n"
    "[ levels/for\u00eat \U0001F332 ]\n"
    "psnr\t=\t30\u00a0\n"
    "ignore = 1,\t2,\u00a03, 4\u00a0# pasted\n"
    "frames = 60-\n"
    "[take[1].vkreel]\n"
    "median-budget = 16.7ms";

class SuiteConfig : public CommandTest {
 protected:
  suite::Config open(const std::string& name) const { return {folder_ / name, kTraces}; }

  void expectTheSample(const suite::Config& config) const {
    EXPECT_EQ(config.settingsOf(kTraces[0]).tolerance.text(), "PSNR at least 38 dB; ignoring 8 x 8 at 0, 0");
    EXPECT_EQ(config.settingsOf(kTraces[0]).timeoutSeconds, std::nullopt);
    const suite::Settings forest = config.settingsOf(kTraces[1]);
    EXPECT_EQ(forest.tolerance.text(),
              "at most 0.5% of pixels differ; PSNR at least 30 dB; ignoring 8 x 8 at 0, 0; ignoring 3 x 4 at 1, 2");
    EXPECT_EQ(forest.timeoutSeconds, 30);
    EXPECT_EQ(forest.frames.value_or(FrameRange()).first, 60);
    EXPECT_EQ(config.settingsOf(kTraces[2]).medianBudgetMs, 16.7);
  }
};

TEST_F(SuiteConfig, ReadsTheSameHoweverItWasSaved) {
  write("plain", kSample);
  const std::string marked = R"({ printf '\xef\xbb\xbf'; sed 's/$/\r/' plain; })";
  Words ways = {"cat plain", marked, R"(tr '\n' '\r' < plain)"};
  for (const std::string encoding : {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    const std::string convert = " | iconv -f UTF-8 -t " + encoding;
    ways.insert(ways.end(), {"cat plain" + convert, marked + convert});
  }
  for (const std::string& way : ways) {
    SCOPED_TRACE(way);
    ASSERT_EQ(shell(way + " > saved").status, 0);
    expectTheSample(open("saved"));
  }
}

TEST_F(SuiteConfig, AMistakeGivesItsLine) {
  const std::pair<std::string, std::string> mistakes[] = {{"treshold = 3", "there is no key \"treshold\""},
                                                          {"share = 0,5", "share needs a percentage"},
                                                          {"share = 1;5", "share needs a percentage"},
                                                          {"threshold =", "threshold needs a number"},
                                                          {"timeout = 3 ms", "timeout needs seconds"},
                                                          {"worst-budget = -1", "worst-budget needs milliseconds"},
                                                          {"frames = 5-2", "\"5-2\" is not a range"},
                                                          {"psnr = 40", "psnr is set a second time"},
                                                          {"ssim 0.9", "\"ssim 0.9\" is neither"},
                                                          {"[menu", "a section's line has to end with ]"},
                                                          {"[menu] psnr = 3", "a section's line has to end with ]"},
                                                          {"[]", "the section [] names no trace"},
                                                          {"[level/*]", "the section [level/*] names no trace"},
                                                          {std::string("a\0b", 3), "this is not text"}};
  for (const auto& [line, words] : mistakes) {
    write("bad.ini", "psnr = 38\r\n\r\n" + line + "\r\n");
    EXPECT_THAT([&] { open("bad.ini"); }, testing::ThrowsMessage<Error>(HasSubstr("bad.ini, line 3: " + words)));
  }
}

}  // namespace
}  // namespace vkreel::test
