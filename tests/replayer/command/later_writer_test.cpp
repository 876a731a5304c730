// Replaying what a later writer of this format version may add.

#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"

namespace vkreel::test {
namespace {

class LaterWriter : public CommandTest {
 protected:
  // Replays a trace in which each of two frames is this record.
  ProcessResult replay(Record record) const {
    write("s.proto", R"(syntax = "proto3"; package vkreel; message M {}
                        message Call { M vkCmdTeleport = 77; M vkGetWeather = 78; M vkEnumerateMoons = 79; }
                        message Record { uint64 needed = 49; uint64 hint = 51; })");
    EXPECT_EQ(shell("protoc --descriptor_set_out=s.desc s.proto").status, 0);
    Header header = Header::forProgram("game");
    header.schema = read("s.desc");
    record.boundaries = kPresent;
    writeTraceWithHeader(folder_ / "t", header, std::array{record, record});
    return vkreel({"replay", "t", "--json"});
  }

  ProcessResult replayCall(uint32_t number) const {
    ByteBuffer call;
    wire::writeDelimited(call, number, {});
    return replay({.event = Event::Call, .body = call.bytes()});
  }

  static void expectOneWarning(const ProcessResult& result, const std::string& words) {
    ASSERT_EQ(result.status, 0) << result;
    const Json json = Json::parse(result.out);
    EXPECT_EQ(json["frames"], 2);
    EXPECT_THAT(json["warnings"].get<Words>(), ElementsAre(HasSubstr(words)));
  }
};

TEST_F(LaterWriter, ANewQueryIsPassedOverWithAWarning) {
  expectOneWarning(replayCall(78), "vkGetWeather is newer");
  expectOneWarning(replayCall(79), "vkEnumerateMoons is newer");
}

TEST_F(LaterWriter, AnyOtherNewCommandStopsTheReplay) {
  EXPECT_TRUE(failsSaying(replayCall(77), "vkCmdTeleport is newer"));
  EXPECT_TRUE(failsSaying(replayCall(80), "number 80 is newer"));
}

TEST_F(LaterWriter, InfoSaysThatANewCommandWouldStopTheReplay) {
  replayCall(77);
  EXPECT_THAT(vkreel({"info", "t"}).out, HasSubstr("vkCmdTeleport is newer"));
  replayCall(78);
  EXPECT_THAT(vkreel({"info", "t"}).out, Not(HasSubstr("is newer")));
}

TEST_F(LaterWriter, AnEventsNumberSaysWhetherAReplayNeedsIt) {
  EXPECT_TRUE(failsSaying(replay({.event = Event{49}}), "records of the kind needed"));
  expectOneWarning(replay({.event = Event{51}}), "records of the kind hint");
  expectOneWarning(replay({.event = Event{99}}), "records of the kind number 99");
}

}  // namespace
}  // namespace vkreel::test
