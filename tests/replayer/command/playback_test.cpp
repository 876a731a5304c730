// vkreel replay and vkreel devices.

#include <csignal>
#include <thread>

#include "format/container/trace_reader.h"
#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/terminal.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

using testing::ContainsRegex;

class Replay : public CommandTest {
 protected:
  void capture(int frames, const Words& cubeArguments = {}) {
    const ProcessResult result = captureCube(frames, {"-o", "t"}, cubeArguments);
    if (result.status != 0) throw std::runtime_error("the capture failed: " + result.err);
    environment_["VK_ADD_LAYER_PATH"] = validationLayerFolder();
  }
};

TEST_F(Replay, ReportsWhatItPlayed) {
  capture(5);
  const Json result = vkreelJson({"replay", "t", "--frames", "2-4", "--screenshots", "s"});
  EXPECT_EQ(result["frames"], 3);
  EXPECT_EQ(result["truncated"], false);
  EXPECT_GT(result["seconds"], 0);
  EXPECT_THAT(result["device"].get<std::string>(), HasSubstr("llvmpipe"));
  EXPECT_GT(result["calls"], 0);
  EXPECT_EQ(result["screenshots"], 3);
  EXPECT_EQ(result["frameTimesMs"].size(), 3);
  EXPECT_EQ(result["warnings"], Json::array());
  EXPECT_EQ(result["validation"], Json::array());
  EXPECT_THAT(screenshotNames(folder_ / "s"), ElementsAre("frame-000002.png", "frame-000003.png", "frame-000004.png"));

  const ProcessResult text = vkreel({"replay", "t"});
  EXPECT_THAT(text.out, StartsWith("Replayed 5 frames on llvmpipe"));
  EXPECT_EQ(text.err, "Next: vkreel replay t --screenshots frames\n");
}

TEST_F(Replay, WarnsWhenGpuStandsForACpuDriver) {
  capture(1);
  EXPECT_THAT(vkreel({"replay", "t", "--device", "gpu"}).err, HasSubstr("no GPU, so \"gpu\" stands for llvmpipe"));
}

TEST_F(Replay, RefusesAFrameOrDeviceThatIsNotThere) {
  capture(2);
  EXPECT_TRUE(failsSaying(vkreel({"replay", "t", "--frames", "3"}), "the trace has 2 frames"));
  EXPECT_TRUE(failsSaying(vkreel({"replay", "t", "--device", "abacus"}), "llvmpipe"));
}

TEST_F(Replay, PlaysACutOffTraceWithAWarning) {
  capture(1000, {"--width", "64", "--height", "64"});
  const std::vector<Chunk> chunks = TraceReader(folder_ / "t").index().chunks;
  const auto cut = std::ranges::find_if(chunks, [](const Chunk& chunk) { return chunk.before.presents > 0; });
  ASSERT_NE(cut, chunks.end()) << "the capture is too short to have a second chunk of frames";
  std::filesystem::resize_file(folder_ / "t", cut->fileOffset + 10);

  const ProcessResult result = vkreel({"replay", "t", "--json"});
  ASSERT_EQ(result.status, 0) << result;
  const Json json = Json::parse(result.out);
  EXPECT_EQ(json["truncated"], true);
  EXPECT_EQ(json["frames"], cut->before.presents);
  ASSERT_EQ(json["warnings"].size(), 1);
  EXPECT_EQ(result.err, "vkreel: warning: " + json["warnings"][0].get<std::string>() + "\n");
}

TEST_F(Replay, ValidationErrorsGiveStatusOneAndLeadToTheirCall) {
  capture(2, {"--force_errors"});
  const ProcessResult result = vkreel({"replay", "t", "--validate", "--json"});
  ASSERT_EQ(result.status, 1) << result;
  const Json messages = Json::parse(result.out)["validation"];
  const auto error = std::ranges::find_if(messages, [](const Json& each) { return each["severity"] == "error"; });
  ASSERT_NE(error, messages.end());
  EXPECT_THAT(error->at("id").get<std::string>(), StartsWith("VUID-"));
  const std::string place = "frame " + error->at("frame").dump() + " call " + error->at("call").dump() + " ";
  const std::string name = error->at("command");

  const ProcessResult text = vkreel({"replay", "t", "--validate"});
  EXPECT_EQ(text.status, 1);
  EXPECT_THAT(text.out, HasSubstr(place + name + ": error VUID-"));
  ASSERT_THAT(lastLineOf(text.err), StartsWith("Next: vkreel dump t --frames "));
  EXPECT_THAT(shell(lastLineOf(text.err).substr(std::size("Next:"))).out, HasSubstr(place + "thread 1: " + name + "("));
}

TEST_F(Replay, ShowsABarOnATerminalAndWipesIt) {
  capture(3);
  const Terminal terminal;
  ASSERT_EQ(runProcess(command(terminal.wrap({"vkreel", "replay", "t"}))).status, 0);
  const std::string shown = terminal.read();
  EXPECT_THAT(shown, ContainsRegex("\r\\[#+\\.+\\] frame 1 of 3"));
  EXPECT_THAT(shown, HasSubstr("\r\x1b[KNext: "));

  environment_["TERM"] = "dumb";
  const Terminal dumb;
  ASSERT_EQ(runProcess(command(dumb.wrap({"vkreel", "replay", "t"}))).status, 0);
  EXPECT_THAT(dumb.read(), StartsWith("Next: "));
}

TEST_F(Replay, ACrashNamesItsFrameAndCall) {
  capture(300);
  for (const auto& [signal, name] : {std::pair{SIGSEGV, "SIGSEGV"},
                                     {SIGBUS, "SIGBUS"},
                                     {SIGABRT, "SIGABRT"},
                                     {SIGFPE, "SIGFPE"},
                                     {SIGILL, "SIGILL"}}) {
    Process replay(command({vkreelCommand(), "replay", "t", "--screenshots", name}));
    for (int i = 0; i < 10000 && screenshotNames(folder_ / name).empty(); ++i) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    replay.sendSignal(signal);
    const ProcessResult result = replay.wait();
    EXPECT_TRUE(failsSaying(result, name));
    EXPECT_THAT(result.err, ContainsRegex("in frame [0-9]+, at call [0-9]+ \\(vk[A-Za-z0-9]+\\)"));
  }
}

using Devices = CommandTest;

TEST_F(Devices, MarksTheOneThatReplayChooses) {
  ASSERT_EQ(captureCube(1, {"-o", "t"}).status, 0);
  environment_["VK_ICD_FILENAMES"] =
      driverManifest(Driver::kSwiftShader).string() + ":" + driverManifest(Driver::kLavapipe25).string();
  const Json devices = vkreelJson({"devices"})["devices"];
  ASSERT_EQ(devices.size(), 2);
  ASSERT_NE(devices[0]["default"], devices[1]["default"]);
  const size_t chosen = devices[0]["default"] == true ? 0 : 1;
  EXPECT_EQ(devices[chosen]["index"], chosen);
  EXPECT_EQ(Json::parse(vkreel({"replay", "t", "--json"}).out)["device"], devices[chosen]["name"]);

  const Words lines = linesOf(vkreel({"devices"}).out);
  EXPECT_THAT(lines.at(chosen), EndsWith("[default]"));
  EXPECT_THAT(lines.at(1 - chosen), Not(HasSubstr("[default]")));
}

TEST_F(Devices, SaysWhenThereIsNone) {
  environment_["VK_ICD_FILENAMES"] = folder_ / "absent.json";
  const ProcessResult result = vkreel({"devices", "--json"});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(Json::parse(result.out), R"({"devices": []})"_json);
  EXPECT_THAT(result.err, HasSubstr("there is no Vulkan device"));
}

}  // namespace
}  // namespace vkreel::test
