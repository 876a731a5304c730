// What a line of vkreel dump holds.

#include <cmath>

#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/trace_builder.h"

namespace vkreel::test {
namespace {

class DumpLines : public CommandTest {
 protected:
  // These finish the trace.
  std::vector<Json> json() { return jsonLinesOf(dump({"dump", "t", "--json"})); }
  Words text() { return linesOf(dump({"dump", "t"})); }

  TraceBuilder trace_{folder_ / "t"};

 private:
  std::string dump(Words arguments) {
    trace_.writer().close();
    const ProcessResult result = vkreel(std::move(arguments));
    EXPECT_EQ(result.status, 0) << result;
    return result.out;
  }
};

TEST_F(DumpLines, RecordedCommandsHaveTheirCommandBufferAndTheirZeros) {
  const args::vkCmdDrawIndexed draw{.indexCount = 36, .vertexOffset = -4};
  trace_.recorded("vkCmdDrawIndexed", &draw, 2);
  EXPECT_EQ(json().at(1), R"({"frame": 1, "call": 2, "thread": 1, "command": "vkCmdDrawIndexed", "result": null,
      "args": {"commandBuffer": "0xc0ffee", "indexCount": 36, "instanceCount": 0, "firstIndex": 0, "vertexOffset": -4,
               "firstInstance": 0}})"_json);
  EXPECT_EQ(text().at(0),
            "frame 1 call 1 thread 1: vkCmdDrawIndexed(commandBuffer=0xc0ffee, indexCount=36, instanceCount=0, "
            "firstIndex=0, vertexOffset=-4, firstInstance=0)");
}

TEST_F(DumpLines, EnumsFlagsHandlesAndChainsHaveNames) {
  auto usage = blank<VkBufferUsageFlags2CreateInfo>();
  usage.usage = VK_BUFFER_USAGE_2_INDEX_BUFFER_BIT | uint64_t{1} << 63;
  auto info = blank<VkBufferCreateInfo>(&usage);
  info.size = UINT64_MAX;
  info.usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT;
  auto buffer = toHandle<VkBuffer>(0xFEDCBA9876543210);
  const args::vkCreateBuffer call{toHandle<VkDevice>(0xD), &info, nullptr, &buffer, VK_SUCCESS};
  trace_.call("vkCreateBuffer", &call, {.thread = 3, .byLayer = true});
  EXPECT_EQ(json().at(0), R"({"frame": 1, "call": 1, "thread": 3, "command": "vkCreateBuffer", "result": "VK_SUCCESS",
      "byLayer": true, "args": {"device": "0xd", "pAllocator": null, "pBuffer": "0xfedcba9876543210", "pCreateInfo": {
        "pNext": [{"VkBufferUsageFlags2CreateInfo": {"usage": "VK_BUFFER_USAGE_2_INDEX_BUFFER_BIT|0x8000000000000000"}}],
        "flags": "0", "size": 18446744073709551615, "sharingMode": "VK_SHARING_MODE_EXCLUSIVE",
        "usage": "VK_BUFFER_USAGE_TRANSFER_SRC_BIT|VK_BUFFER_USAGE_VERTEX_BUFFER_BIT",
        "queueFamilyIndexCount": 0, "pQueueFamilyIndices": []}}})"_json);
  EXPECT_THAT(text().at(0), EndsWith("pBuffer=0xfedcba9876543210) = VK_SUCCESS [by the layer]"));
}

TEST_F(DumpLines, NumbersThatJsonLacksAreStrings) {
  const float constants[] = {NAN, INFINITY, -INFINITY, 0.1F};
  const args::vkCmdSetBlendConstants call{.blendConstants = constants};
  trace_.recorded("vkCmdSetBlendConstants", &call);
  EXPECT_EQ(json().at(0)["args"]["blendConstants"], R"(["NaN", "Infinity", "-Infinity", 0.1])"_json);
}

TEST_F(DumpLines, LargePayloadsAreSummarised) {
  const std::vector<uint32_t> code(2000, 0x07230203);
  for (const size_t size : {8, 1000, 8000}) {
    auto info = blank<VkShaderModuleCreateInfo>();
    info.codeSize = size;
    info.pCode = code.data();
    const args::vkCreateShaderModule call{.pCreateInfo = &info, .result = VK_ERROR_OUT_OF_HOST_MEMORY};
    trace_.call("vkCreateShaderModule", &call);
  }
  const std::vector<Json> lines = json();
  ASSERT_EQ(lines.size(), 3) << "a blob has no line";
  EXPECT_EQ(lines[0]["args"]["pCreateInfo"]["pCode"], R"({"bytes": 8, "hex": "0302230703022307"})"_json);
  EXPECT_EQ(lines[1]["args"]["pCreateInfo"]["pCode"], R"({"bytes": 1000})"_json);
  EXPECT_EQ(lines[2]["args"]["pCreateInfo"],
            R"({"pNext": [], "flags": 0, "codeSize": 8000, "pCode": {"blob": 1, "bytes": 8000}})"_json);
  EXPECT_EQ(lines[2]["args"]["pShaderModule"], nullptr);
  EXPECT_EQ(lines[2]["result"], "VK_ERROR_OUT_OF_HOST_MEMORY");
}

TEST_F(DumpLines, EventsHaveLinesOfTheirOwn) {
  const uint8_t mask[] = {0b1111'0011, 0b0000'0001};
  trace_.memoryWrite({.memory = 0xAB, .ranges = {{16, 8}, {100, 2}}, .data = asBytes("0123456789"), .mask = mask});
  trace_.memoryWrite({.memory = 0xAB, .ranges = {{0, 4096}}});
  trace_.writer().append({.event = Event::Warning, .body = asBytes("not all is here")});
  trace_.writer().append({.event = Event::LateResult, .value = uint64_t(int64_t{VK_ERROR_DEVICE_LOST}), .thread = 2});
  trace_.writer().append({.event = Event::PolledDevice, .value = 0xDE});
  trace_.writer().append({.event = Event{42}, .value = 1});
  EXPECT_EQ(Json(json()), R"([
      {"frame": 1, "event": "memoryWrite", "memory": "0xab", "ranges": [[16, 2], [20, 4], [100, 1]], "bytes": 7},
      {"frame": 1, "event": "memoryWrite", "memory": "0xab", "ranges": [[0, 4096]], "bytes": 4096, "zeros": true},
      {"frame": 1, "event": "warning", "text": "not all is here"},
      {"frame": 1, "event": "lateResult", "thread": 2, "result": "VK_ERROR_DEVICE_LOST"},
      {"frame": 1, "event": "polledDevice", "device": "0xde"},
      {"frame": 1, "event": "unknown", "number": 42}])"_json);
  EXPECT_EQ(text().at(1), "frame 1: memoryWrite(memory=0xab, ranges=[[0, 4096]], bytes=4096, zeros=true)");
}

TEST_F(DumpLines, OnlyTextShortensALongListOfRanges) {
  MemoryWrite write{.memory = 1};
  for (uint64_t i = 0; i < 20; ++i) write.ranges.push_back({i * 10, 1});
  trace_.memoryWrite(write);
  EXPECT_EQ(json().at(0)["ranges"].size(), 20);
  EXPECT_THAT(text().at(0), HasSubstr("[70, 1], and 12 more], bytes=20"));
}

class DumpSchema : public CommandTest {
 protected:
  std::string compile(const std::string& messages) const {
    write("s.proto", "syntax = \"proto3\"; package vkreel; " + messages);
    const ProcessResult result = shell("protoc --descriptor_set_out=s.desc s.proto");
    EXPECT_EQ(result.status, 0) << result;
    return read("s.desc");
  }

  // Dumps a trace of one call.
  ProcessResult dump(std::string schema, uint32_t command, std::string_view arguments) const {
    Header header = Header::forProgram("game");
    header.schema = std::move(schema);
    ByteBuffer call;
    wire::writeDelimited(call, command, asBytes(arguments));
    const Record record{.event = Event::Call, .body = call.bytes(), .thread = 1};
    writeTraceWithHeader(folder_ / "t", header, {&record, 1});
    return vkreel({"dump", "t", "--json"});
  }

  std::string laterSchema() const {
    return compile(R"(
        message Call { oneof command { vkCmdTeleport vkCmdTeleport = 77; } }
        enum VkWay { VkWay_ZERO = 0; VK_WAY_UP = 1; }
        message vkCmdTeleport { VkWay way = 1; VkWay back = 2; optional bytes pName = 3; fixed64 image = 4;
                                bytes pData = 5; uint64 pData_blob = 1005; })");
  }

  static constexpr std::string_view kTeleport = "\x08\x01\x1a\x02hi\x2a\x02hi\x30\x05";
  const uint32_t draw_ = findCommand("vkCmdDraw")->number;
};

TEST_F(DumpSchema, ACallNewerThanThisBuildIsListed) {
  const Json line = Json::parse(dump(laterSchema(), 77, kTeleport).out);
  EXPECT_EQ(line["command"], "vkCmdTeleport");
  EXPECT_EQ(line["args"], R"({"way": "VK_WAY_UP", "back": "0", "pName": "hi", "image": "0x0",
                              "pData": {"bytes": 2, "hex": "6869"}, "unknownFields": [6]})"_json);
}

TEST_F(DumpSchema, ACallThatTheSchemaLacksIsNotSkipped) {
  const Json line = Json::parse(dump("", 77, kTeleport).out);
  EXPECT_EQ(line["command"], "unknownCommand77");
  EXPECT_EQ(line["args"]["bytes"], kTeleport.size());
}

TEST_F(DumpSchema, TheBuiltInOneStandsInForOneThatIsAbsentOrBad) {
  for (const std::string& schema : Words{"", "\xff\xff", compile("message Other {}")}) {
    const ProcessResult result = dump(schema, draw_, "\x10\x03");
    EXPECT_EQ(Json::parse(result.out)["args"]["vertexCount"], 3);
    EXPECT_EQ(linesOf(result.err).size(), schema.empty() ? 0 : 1) << result;
  }
}

TEST_F(DumpSchema, DamageToItNeitherCrashesNorBreaksTheJson) {
  const std::string intact = laterSchema();
  for (size_t i = 0; i < intact.size(); i += 7) {
    std::string schema = intact;
    schema[i] = static_cast<char>(schema[i] ^ (1 << i % 3));
    const ProcessResult result = dump(schema, 77, kTeleport);
    EXPECT_TRUE(result.status == 0 ? Json::accept(result.out) : result.status == 2) << "byte " << i << ": " << result;
    EXPECT_THAT(linesOf(result.err), testing::Each(StartsWith("vkreel: "))) << "byte " << i;
  }
}

TEST_F(DumpSchema, ALongChainOfMessagesDoesNotOverflowTheStack) {
  std::string messages = "message Call { M0 vkChain = 1; } message M9990 {}";
  for (int i = 0; i < 9990; ++i) {
    messages += "message M" + std::to_string(i) + " { M" + std::to_string(i + 1) + " next = 1; }\n";
  }
  const ProcessResult result = dump(compile(messages), 1, "");
  ASSERT_EQ(result.status, 0) << result;
  EXPECT_EQ(Json::parse(result.out)["args"], R"({"next": null})"_json);
}

TEST_F(DumpSchema, ArgumentsThatAreNoMessageNameTheirPlace) {
  EXPECT_TRUE(failsSaying(dump("", draw_, "\x10\xff"), "t in frame 1, at call 1: the arguments of vkCmdDraw"));
}

}  // namespace
}  // namespace vkreel::test
