// vkreel info, and how vkreel dump goes through a trace.

#include "format/container/trace_reader.h"
#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/terminal.h"
#include "tests/replayer/command/trace_builder.h"

namespace vkreel::test {
namespace {

class Listing : public CommandTest {
 protected:
  // Writes a trace "t" of several chunks, and gives an offset inside the last one that holds frames.
  uint64_t writeLongTrace() const {
    TraceBuilder(folder_ / "t").frames(kFrames, kDraws);
    const Index index = TraceReader(folder_ / "t").index();
    const auto last = std::ranges::find_if(index.chunks.rbegin(), index.chunks.rend(),
                                           [](const Chunk& chunk) { return chunk.before.presents < kFrames; });
    EXPECT_GT(last->before.presents, 2);
    return last->fileOffset + 20;
  }

  static constexpr uint32_t kFrames = 400;
  static constexpr uint32_t kDraws = 49;
};

TEST_F(Listing, InfoDescribesATrace) {
  {
    TraceBuilder trace(folder_ / "t");
    trace.writer().addDevice({"Big GPU", "Driver 7", VK_MAKE_API_VERSION(0, 1, 3, 250), 7, 0x1002, 0x73BF, 2});
    trace.writer().append({.event = Event::Warning, .body = asBytes("something is missing")});
    trace.frames(3, 2, kSubmit | kPresent);
  }
  const Json info = vkreelJson({"info", "t"});
  EXPECT_EQ(info["frames"], 3);
  EXPECT_EQ(info["truncated"], false);
  EXPECT_EQ(info["calls"], 9);
  EXPECT_EQ(info["fileBytes"], read("t").size());
  EXPECT_GT(info["streamBytes"], info["fileBytes"]);
  EXPECT_EQ(info["program"], "game");
  EXPECT_EQ(info["formatVersion"], kFormatVersion);
  EXPECT_EQ(info["warnings"], Json::array({"something is missing"}));
  EXPECT_EQ(info["devices"], R"([{"name": "Big GPU", "type": "discrete", "driver": "Driver 7", "apiVersion": "1.3.250",
                                  "driverVersion": 7, "vendorId": 4098, "deviceId": 29631}])"_json);

  const ProcessResult text = vkreel({"info", "t"});
  EXPECT_THAT(linesOf(text.out), testing::IsSupersetOf({"Device    Big GPU (discrete, Vulkan 1.3.250, Driver 7)",
                                                        "Frames    3, each ending at a present", "State     complete",
                                                        "Warning   something is missing"}));
  EXPECT_EQ(text.err, "Next: vkreel replay t\n");
}

TEST_F(Listing, InfoSaysWhatEndsAFrame) {
  for (const auto& [boundary, name] : {std::pair{kPresent, "present"}, {kMarker, "marker"}, {kSubmit, "submit"}}) {
    TraceBuilder(folder_ / "t").frames(2, 1, boundary | kSubmit);
    EXPECT_EQ(vkreelJson({"info", "t"})["frameBasis"], name);
  }
}

TEST_F(Listing, HostileTextInATraceStaysText) {
  const std::string hostile(kHostileText);
  {
    TraceBuilder trace(folder_ / "t", Header::forProgram(hostile));
    trace.writer().addDevice({.name = hostile, .driver = hostile, .type = 999});
    trace.writer().append({.event = Event::Warning, .body = asBytes(hostile)});
    auto label = blank<VkDebugUtilsLabelEXT>();
    label.pLabelName = hostile.c_str();
    const args::vkCmdInsertDebugUtilsLabelEXT call{.pLabelInfo = &label};
    trace.recorded("vkCmdInsertDebugUtilsLabelEXT", &call);
  }
  const Json info = vkreelJson({"info", "t"});
  const std::vector<Json> lines = jsonLinesOf(vkreel({"dump", "t", "--json"}).out);
  ASSERT_EQ(lines.size(), 2);
  for (const Json& text : {info["program"], info["devices"][0]["name"], info["warnings"][0], lines[0]["text"],
                           lines[1]["args"]["pLabelInfo"]["pLabelName"]}) {
    EXPECT_EQ(text.get<std::string>(), kHostileTextInJson);
  }
  for (const char* name : {"info", "dump"}) {
    const std::string text = vkreel({name, "t"}).out;
    EXPECT_THAT(text, HasSubstr(std::string(kHostileTextShown)));
    EXPECT_THAT(text, HasSubstr("\u00e9"));
    for (const std::string& output : {text, vkreel({name, "t", "--json"}).out}) {
      EXPECT_EQ(output.find_first_of("\x1b\r\x9b\xae\xff"), std::string::npos) << output;
    }
  }
}

TEST_F(Listing, ARangeKeepsTheNumbersOfTheWholeTrace) {
  writeLongTrace();
  const Words all = linesOf(vkreel({"dump", "t"}).out);
  ASSERT_EQ(all.size(), kFrames * (kDraws + 1));
  EXPECT_THAT(all.back(), StartsWith("frame 400 call 20000 thread 1: vkQueueSubmit("));
  const std::tuple<const char*, ptrdiff_t, ptrdiff_t> ranges[] = {
      {"1", 1, 1}, {"2-3", 2, 3}, {"57-311", 57, 311}, {"399-", 399, 400}, {"400", 400, 400}};
  for (const auto& [range, first, last] : ranges) {
    const Words expected(all.begin() + (first - 1) * (kDraws + 1), all.begin() + last * (kDraws + 1));
    EXPECT_TRUE(linesOf(vkreel({"dump", "t", "--frames", range}).out) == expected) << range;
  }
}

TEST_F(Listing, ARangeBeyondTheEndGivesTheCount) {
  TraceBuilder(folder_ / "t").frames(3);
  for (const char* range : {"4", "2-4", "4-"}) {
    EXPECT_TRUE(failsSaying(vkreel({"dump", "t", "--frames", range}), "there is no frame 4: the trace has 3 frames"));
  }
}

TEST_F(Listing, ACutOffTraceIsListedUpToItsLastWholeRecord) {
  const uint64_t cut = writeLongTrace();
  const std::string whole = vkreel({"dump", "t", "--json"}).out;
  std::filesystem::resize_file(folder_ / "t", cut);

  const Json info = vkreelJson({"info", "t"});
  EXPECT_EQ(info["truncated"], true);
  EXPECT_GT(info["frames"], 0);
  EXPECT_LT(info["frames"], kFrames);
  EXPECT_THAT(vkreel({"info", "t"}).out, HasSubstr("cut off"));

  const ProcessResult part = vkreel({"dump", "t", "--json"});
  EXPECT_EQ(part.status, 0);
  EXPECT_EQ(linesOf(part.out).size(), info["calls"]);
  EXPECT_TRUE(whole.starts_with(part.out));
  EXPECT_THAT(linesOf(part.err), ElementsAre(StartsWith("vkreel: warning: t is cut off")));
}

TEST_F(Listing, DamageEndsADumpAfterTheLinesBeforeIt) {
  const uint64_t offset = writeLongTrace();
  const std::string whole = vkreel({"dump", "t"}).out;
  std::string content = read("t");
  content[offset] ^= 0x55;
  write("t", content);

  const ProcessResult part = vkreel({"dump", "t"});
  EXPECT_TRUE(failsSaying(part, "t is damaged"));
  EXPECT_TRUE(part.out.ends_with('\n') && whole.starts_with(part.out));
  EXPECT_EQ(vkreel({"dump", "t", "--frames", "2"}).status, 0);
}

TEST_F(Listing, AClosedPipeEndsADumpQuietly) {
  writeLongTrace();
  const ProcessResult result = shell("set -o pipefail; vkreel dump t | head -n 1");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, StartsWith("frame 1 call 1 "));
  EXPECT_EQ(result.err, "");
}

TEST_F(Listing, ALimitOnFileSizeIsAnError) {
  writeLongTrace();
  EXPECT_TRUE(failsSaying(shell("ulimit -f 1; vkreel dump t >calls.txt"), "cannot write to stdout: File too large"));
}

TEST_F(Listing, ADumpIntoAFileShowsABarOnATerminalOnly) {
  writeLongTrace();
  const Terminal terminal(40);
  const ProcessResult result = runProcess(command(terminal.wrap({"vkreel", "dump", "t"})));
  ASSERT_EQ(result.status, 0) << result;
  const std::string shown = terminal.read();
  EXPECT_THAT(shown, testing::ContainsRegex("^\r\\[[#.]+\\] frame [0-9]+ of 400"));
  EXPECT_LE(shown.find('\x1b'), 40) << "the bar must fit the terminal";
  EXPECT_THAT(shown, EndsWith("\r\x1b[KNext: vkreel replay t --validate\r\n"));

  EXPECT_EQ(vkreel({"dump", "t"}).err, "Next: vkreel replay t --validate\n");
}

}  // namespace
}  // namespace vkreel::test
