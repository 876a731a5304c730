// One run of a suite: its baselines, its failures and what it writes.

#include <csignal>
#include <fstream>
#include <thread>

#include "tests/replayer/suite/suite_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

using Suite = SuiteTest;

TEST_F(Suite, PassesOnceItHasBaselinesAndFailsOnOneStep) {
  addTraces({"menu", "levels/forest"});
  const ProcessResult missing = vkreel({"test", "s"});
  EXPECT_EQ(missing.status, 1);
  EXPECT_THAT(missing.out, HasSubstr("FAILED  menu.vkreel: there is no baseline s/menu.baseline\n"));
  EXPECT_THAT(outcomesOf(test(0, {"--update"})), ElementsAre("updated", "updated"));
  const ProcessResult passed = vkreel({"test", "s", "--jobs", "0"});
  EXPECT_EQ(passed.status, 0);
  EXPECT_EQ(passed.out,
            "passed  levels/forest.vkreel: 3 pictures\npassed  menu.vkreel: 3 pictures\n2 passed, 0 failed\n");
  EXPECT_THAT(passed.err, HasSubstr("[2/2] "));
  EXPECT_THAT(shell("vkreel test s --only menu >&-").err, HasSubstr("menu.vkreel passed"));

  spoil("s/menu.baseline/frame-000002.png", 9, 40, 1);
  const Json traces = test(1, {"--report", "report"});
  EXPECT_THAT(outcomesOf(traces), ElementsAre("passed", "pixels"));
  EXPECT_THAT(messageOf(traces[1]), StartsWith("frame-000002.png: 1 pixel "));
  EXPECT_EQ(traces[1]["differences"][0]["bounds"], Json({9, 40, 1, 1}));
  EXPECT_EQ(readPng(folder_ / "report/vkreel-figure-0001-a.png"),
            readPng(folder_ / "s/menu.baseline/frame-000002.png"));
  EXPECT_EQ(readPng(folder_ / "report/vkreel-figure-0001-b.png"),
            readPng(folder_ / "s/levels/forest.baseline/frame-000002.png"));
  ASSERT_THAT(traces[1]["next"], ElementsAre("vkreel inspect s/menu.vkreel --frame 2", testing::_));
  EXPECT_THAT(shell(traces[1]["next"][1]).out, EndsWith("1 changed\n1 updated, 0 unchanged, 0 failed\n"));
  EXPECT_THAT(outcomesOf(test(0)), ElementsAre("passed", "passed"));
}

TEST_F(Suite, LinesUpACaptureThatStartsAtAnotherFrame) {
  const auto capture = [&](const char* frames) {
    ASSERT_EQ(captureCube(9, {"-o", "s/a.vkreel", "--frames", frames}, {"--width", "64", "--height", "48"}).status, 0);
  };
  capture("7-8");
  test(0, {"--update"});
  const std::string expected = read("s/a.baseline/frame-000008.png");
  // The cube turns, so other frames are other pictures.
  capture("2-3");
  const Json traces = test(1);
  EXPECT_THAT(outcomesOf(traces), ElementsAre("pixels"));
  EXPECT_EQ(traces[0]["next"][0], "vkreel inspect s/a.vkreel --frame 2");
  EXPECT_THAT(traces[0]["warnings"].get<Words>(), ElementsAre(HasSubstr("frames 7 to 8 and the trace frames 2 to 3")));
  EXPECT_THAT(vkreel({"test", "s"}).err, HasSubstr("vkreel diff OLD.vkreel NEW.vkreel"));
  EXPECT_EQ(read("s/a.baseline/frame-000008.png"), expected);

  ASSERT_EQ(vkreel({"replay", "s/a.vkreel", "--device", "soft", "--screenshots", "now"}).status, 0);
  write("s/a.baseline/frame-000007.png", read("now/frame-000002.png"));
  write("s/a.baseline/frame-000008.png", read("now/frame-000003.png"));
  EXPECT_THAT(outcomesOf(test(0)), ElementsAre("passed"));
}

// This is the released format, written by hand around what the program itself presented. It must open for ever.
TEST_F(Suite, OpensVersionOneAndAllowsAnotherDeviceTheUsualTolerance) {
  addTraces({"a"});
  fs::rename(folder_ / "shown", folder_ / "s/a.baseline");
  write("s/a.baseline/baseline.json", R"({"format": "vkreel baseline", "version": 1, "device": "Abacus 3", "later": 1,
        "pictures": ["frame-000001.png", "frame-000002.png", "frame-000003.png"]})");
  spoil("s/a.baseline/frame-000001.png", 0, 0, 4);
  // Three of 3,072 pixels are just under 0.1%.
  for (const uint32_t x : {1, 2, 3}) spoil("s/a.baseline/frame-000001.png", x, 0, 5);
  EXPECT_EQ(test(0, {"--device", "llvmpipe"})[0]["differences"][0]["differing"], 3);
  spoil("s/a.baseline/frame-000001.png", 4, 0, 5);
  EXPECT_EQ(test(1, {"--device", "llvmpipe"})[0]["next"][0],
            "vkreel diff s/a.vkreel --device 'Abacus 3' --device-b llvmpipe --frames 1");

  EXPECT_THAT(outcomesOf(test(0, {"--device", "llvmpipe", "--update", "--baselines", "other"})),
              ElementsAre("updated"));
  Json manifest = Json::parse(read("other/a.baseline/baseline.json"));
  EXPECT_THAT(manifest["device"].get<std::string>(), HasSubstr("llvmpipe"));
  manifest.erase("device");
  EXPECT_EQ(manifest, R"({"format": "vkreel baseline", "version": 1,
                          "pictures": ["frame-000001.png", "frame-000002.png", "frame-000003.png"]})"_json);
}

TEST_F(Suite, EachTraceHasItsOwnSettingsAndFlagsComeLast) {
  addTraces({"exact", "loose", "masked", "short", "slow"});
  test(0, {"--update", "--jobs", "2"});
  for (const std::string name : {"exact", "loose", "masked", "short"})
    spoil("s/" + name + ".baseline/frame-000003.png", 5, 6, 20);
  write("s/vkreel-test.ini",
        "[loose]\nthreshold = 20\nmedian-budget = 1e9\n[masked]\nignore = 5,6,1,1\n[short]\nframes = 1-2\n"
        "[slow]\nframes = 2\nmedian-budget = 0\nworst-budget = 0 ms\n");
  const Json traces = test(1);
  EXPECT_THAT(outcomesOf(traces), ElementsAre("pixels", "passed", "passed", "passed", "budget budget"));
  EXPECT_EQ(traces[0]["medianFrameMs"], nullptr);
  EXPECT_GE(traces[1]["worstFrameMs"], traces[1]["medianFrameMs"]);
  EXPECT_EQ(traces[3]["pictures"], 2);
  EXPECT_THAT(traces[4]["failures"][1]["message"].get<std::string>(), StartsWith("frame 2 takes "));
  EXPECT_THAT(outcomesOf(test(1, {"--threshold", "19", "--only", "loose"})), ElementsAre("pixels"));
  EXPECT_THAT(messageOf(test(1, {"--ignore", "0,0,99,99", "--only", "short"})[0]), HasSubstr("every pixel is ignored"));
}

TEST_F(Suite, BadInputIsANamedFailureOfItsOwnTrace) {
  addTraces(
      {"a-damaged", "b-extra", "c-fewer", "d-fine", "e-gone", "f-junk", "g-newer", "h-offscreen", "i-path", "j-size"});
  test(0, {"--update", "--only", "d-fine"});
  ASSERT_EQ(shell(R"(cd s && for trace in [a-ce-j]*.vkreel; do cp -r d-fine.baseline "${trace%.*}.baseline"; done
      truncate -s 100 a-damaged.baseline/frame-000002.png
      sed -i /000001/d b-extra.baseline/baseline.json
      sed -i s/000003/000004/ c-fewer.baseline/baseline.json
      rm e-gone.vkreel
      echo junk > f-junk.vkreel
      sed -i 's/"version": 1/"version": 2/' g-newer.baseline/baseline.json
      sed -i 's,frame-000001,../../cube,' i-path.baseline/baseline.json)")
                .status,
            0);
  ASSERT_EQ(vkreel({"capture", "-o", "s/h-offscreen.vkreel", "--", builtFile("tests/programs/vkreel_scenarios"),
                    "offscreen.x5_unmarked"})
                .status,
            0);
  writePng(folder_ / "s/j-size.baseline/frame-000001.png", 2, 1, std::vector<uint8_t>(6));

  const Json traces = test(1, {"--share", "100", "--junit", "out/junit.xml", "--report", "report"});
  EXPECT_THAT(outcomesOf(traces), ElementsAre("bad-baseline", "frames", "frames", "passed", "missing-trace", "replay",
                                              "bad-baseline", "nothing-presented", "bad-baseline", "size"));
  EXPECT_THAT(messageOf(traces[0]), HasSubstr("s/a-damaged.baseline/frame-000002.png as a PNG"));
  EXPECT_EQ(messageOf(traces[1]), "frame-000001.png: it was presented, but is not in the baseline");
  EXPECT_EQ(traces[2]["differences"][1]["failure"], "it is in the baseline, but was not presented");
  EXPECT_THAT(messageOf(traces[5]), HasSubstr("is not a vkreel trace"));
  EXPECT_THAT(messageOf(traces[6]), HasSubstr("needs a newer vkreel"));
  EXPECT_THAT(messageOf(traces[9]), HasSubstr("from 2 x 1 to 64 x 48"));
  EXPECT_EQ(xpath("out/junit.xml",
                  "concat(//testsuite/@tests, ' ', //testsuite/@failures, ' ', count(//failure), ' ', "
                  "//testcase[10]/@name, ' ', //testcase[10]/failure/@type)"),
            "10 9 9 j-size.vkreel size");

  // An update mends what it can, and keeps the baselines of the others.
  EXPECT_THAT(outcomesOf(test(1, {"--update"})),
              ElementsAre("updated", "updated", "updated", "unchanged", "missing-trace", "replay", "bad-baseline",
                          "nothing-presented", "updated", "updated"));
  EXPECT_EQ(shell("cd s; for name in [a-fh-j]*.baseline; do diff -r d-fine.baseline $name || exit; done").status, 0);
  EXPECT_THAT(read("s/g-newer.baseline/baseline.json"), HasSubstr("\"version\": 2"));
}

TEST_F(Suite, AnUpdateChangesWhatDiffersOrNothing) {
  addTraces({"a"});
  test(0, {"--update"});
  // Bytes after the end stand for another compression of the same pixels.
  std::ofstream(folder_ / "s/a.baseline/frame-000001.png", std::ios::app) << "optimised";
  spoil("s/a.baseline/frame-000002.png", 0, 0, 1);
  write("s/a.baseline/notes.txt", "mine");
  write("s/vkreel-test.ini", "frames = 1-2");

  // A pipe cannot be copied, so this update fails after it has written the new pictures.
  ASSERT_EQ(shell("cp -r s before && mkfifo s/a.baseline/pipe").status, 0);
  EXPECT_THAT(messageOf(test(1, {"--update"})[0]), StartsWith("cannot replace s/a.baseline: "));
  EXPECT_EQ(shell("rm s/a.baseline/pipe && diff -r s before").status, 0);

  EXPECT_THAT(outcomesOf(test(0, {"--update"})), ElementsAre("updated"));
  EXPECT_EQ(shell("diff -rq before s | grep -o '[a-z0-9-]*\\.\\(png\\|json\\|txt\\)' | uniq").out,
            "baseline.json\nframe-000002.png\nframe-000003.png\n");
  EXPECT_EQ(shell("ls -A s").out, "a.baseline\na.vkreel\nvkreel-test.ini\n");
  EXPECT_FALSE(fs::exists(folder_ / "s/a.baseline/frame-000003.png"));
}

TEST_F(Suite, NamesStayText) {
  const std::string name = "-<b a=\"'>&amp;[*]$(x) \xef\xbf\xbf" + std::string(kHostileText);
  addTraces({name});
  const ProcessResult result = vkreel({"test", "s", "--junit", "junit.xml", "--report", "report"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, HasSubstr(kHostileTextShown));
  EXPECT_THAT(result.out + result.err, Not(HasSubstr("\x1b")));
  EXPECT_THAT(xpath("junit.xml", "string(//testcase/@name)"),
              StartsWith(R"(-<b a="'>&amp;[*]$(x) \xef\xbf\xbfa\x1b[2J)"));
  EXPECT_THAT(read("report/index.html"), Not(HasSubstr("<b a")));
  EXPECT_EQ(shell(test(1)[0]["next"][0]).status, 0);
  EXPECT_THAT(outcomesOf(test(0)), ElementsAre("passed"));
}

TEST_F(Suite, NothingToTestIsNeverAPass) {
  EXPECT_THAT(outcomesOf(test(1)), ElementsAre("empty-suite"));
  EXPECT_THAT(outcomesOf(test(1, {"--update", "--shard", "2/2"})), ElementsAre("empty-suite"));
  addTraces({"a"});
  write("typo.ini", "\n[b]\n");
  const std::pair<Words, const char*> mistakes[] = {
      {{"test"}, "needs a folder"},
      {{"test", "absent"}, "cannot list the folder absent"},
      {{"test", "cube"}, "Not a directory"},
      {{"test", "s/a.vkreel"}, "give its folder, with --only a.vkreel"},
      {{"test", "s", "--only", "b"}, "--only b names no trace"},
      {{"test", "s", "--config", "typo.ini"}, "typo.ini, line 2: the section [b] names no trace"},
      {{"test", "s", "--config", "absent.ini"}, "cannot read absent.ini"},
      {{"test", "s", "--update", "--device", "abacus"}, "no device matches \"abacus\""},
      {{"test", "s", "--shard", "0/2"}, "I from 1 to N"},
      {{"test", "s", "--shard", "3/2"}, "I from 1 to N"},
      {{"test", "s", "--timeout", "soon"}, "timeout needs seconds"},
      {{"test", "s", "--junit", "s"}, "is a folder"},
      {{"test", "--update", "--merge", "s"}, "takes no --update"}};
  for (const auto& [arguments, words] : mistakes) EXPECT_TRUE(failsSaying(vkreel(arguments), words));
}

// The loader waits for ever to open a driver's manifest that is a pipe.
class SuiteThatHangs : public SuiteTest {
 protected:
  SuiteThatHangs() {
    addTraces({"a", "b"});
    shell("mkfifo driver.json");
    environment_["VK_ICD_FILENAMES"] =
        (folder_ / "driver.json:").string() + driverManifest(Driver::kLavapipe25).string();
  }

  Command update(const Words& more = {}) const {
    Words words = {vkreelCommand(), "test", "s", "--update", "--device", "llvmpipe", "--json"};
    words.insert(words.end(), more.begin(), more.end());
    return command(words);
  }

  // Waits until there are that many.
  static std::vector<pid_t> childrenOf(const Process& parent, size_t count) {
    std::vector<pid_t> children;
    for (int round = 0; round < 6000 && children.size() < count; ++round) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
      children.clear();
      for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
        pid_t pid = 0;
        pid_t parentPid = 0;
        std::string skipped;
        std::ifstream(entry.path() / "stat") >> pid >> skipped >> skipped >> parentPid;
        if (parentPid == parent.pid()) children.push_back(pid);
      }
    }
    return children;
  }
};

TEST_F(SuiteThatHangs, TimesOut) {
  const ProcessResult result = runProcess(update({"--timeout", "0.05"}));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(outcomesOf(Json::parse(result.out)["traces"]), ElementsAre("timeout", "timeout"));
  EXPECT_EQ(shell("ls -A s").out, "a.vkreel\nb.vkreel\n");
}

TEST_F(SuiteThatHangs, OneCrashIsOneFailure) {
  Process run(update());
  const pid_t first = childrenOf(run, 1).at(0);
  ::kill(first, SIGSTOP);
  fs::remove(folder_ / "driver.json");
  ::kill(first, SIGKILL);
  const Json traces = Json::parse(run.wait().out)["traces"];
  EXPECT_THAT(outcomesOf(traces), ElementsAre("replay", "updated"));
  EXPECT_THAT(messageOf(traces[0]), HasSubstr("signal 9"));
}

TEST_F(SuiteThatHangs, RunsItsJobsAtOnceAndEndsThemWithItself) {
  Process run(update({"--jobs", "2"}));
  const std::vector<pid_t> children = childrenOf(run, 2);
  ASSERT_EQ(children.size(), 2);
  run.sendSignal(SIGTERM);
  const ProcessResult result = run.wait();
  EXPECT_EQ(result.signal, SIGTERM);
  EXPECT_EQ(result.out, "");
  for (const pid_t child : children) EXPECT_FALSE(fs::exists("/proc/" + std::to_string(child)));
}

}  // namespace
}  // namespace vkreel::test
