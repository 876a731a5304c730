// The decoder as a parser of bytes that cannot be trusted.
#include <set>

#include "tests/format/support/codec_fixture.h"
#include "tests/format/support/expect_error.h"
#include "tests/format/support/filler.h"

namespace vkreel {
namespace {

using namespace std::string_literals;

class Decoding : public CodecFixture {
 protected:
  template <class T>
  testing::AssertionResult refuses(const std::string& text, std::string_view words) {
    return failsWith(words, [&] { decodeText<T>(text); });
  }

  template <class T>
  testing::AssertionResult refusesBytes(std::string_view bytes, std::string_view words) {
    return failsWith(words, [&] { decode<T>(bytes); });
  }
};

TEST_F(Decoding, RefusesArraysOfTheWrongLength) {
  EXPECT_TRUE(refuses<VkSubmitInfo>("commandBufferCount: 3 pCommandBuffers: [1, 2]", "has 2 elements instead of 3"));
  EXPECT_TRUE(refuses<VkSubmitInfo>("pCommandBuffers: [1]", "has 1 elements instead of 0"));
  EXPECT_TRUE(refuses<VkShaderModuleCreateInfo>("codeSize: 8 pCode: 'abcd'", "pCode has 4 elements instead of 8"));
  EXPECT_TRUE(
      refuses<VkPipelineMultisampleStateCreateInfo>("rasterizationSamples: 64 pSampleMask: [1]", "instead of 2"));
  EXPECT_TRUE(refuses<VkDebugUtilsLabelEXT>("pLabelName: '' color: [1, 2, 3, 4, 5]", "has too many elements"));
  EXPECT_TRUE(refuses<VkPhysicalDeviceMemoryProperties>("memoryTypeCount: 33", "is more than its array holds"));
  EXPECT_TRUE(
      refuses<VkLayerSettingEXT>("pLayerName: '' pSettingName: '' valueCount: 2 pValues: 'abcd'", "valueCount"));
  EXPECT_TRUE(refuses<args::vkCmdBuildAccelerationStructuresKHR>(
      "commandBuffer: 1 infoCount: 1 pInfos {} ppBuildRangeInfos {} ppBuildRangeInfos {}", "instead of 1"));
  // The rule for pTessellationState walks pStages, so that must have been checked first.
  EXPECT_TRUE(refuses<VkGraphicsPipelineCreateInfo>("stageCount: 200000000 pStages {pName: ''} pTessellationState {}",
                                                    "pStages has 1 elements"));
}

TEST_F(Decoding, RefusesWhatLacksARequiredMember) {
  EXPECT_TRUE(refuses<args::vkCreateFence>("device: 1 pFence: 2", "vkCreateFence::pCreateInfo is missing"));
  EXPECT_TRUE(refuses<args::vkCreateFence>("device: 1 pCreateInfo {}", "pFence is missing"));
  EXPECT_TRUE(refuses<args::vkCmdBindPipeline>("commandBuffer: 1", "pipeline is missing"));
  EXPECT_TRUE(refuses<args::vkCmdDrawMultiEXT>("commandBuffer: 1 drawCount: 1", "pVertexInfo is missing"));
  EXPECT_TRUE(refuses<VkComputePipelineCreateInfo>("layout: 1", "pName is missing"));
  EXPECT_TRUE(refuses<VkSubmitInfo>("commandBufferCount: 2 pCommandBuffers: [1, 0]", "holds a null handle"));
  EXPECT_TRUE(refuses<VkRenderPassBeginInfo>("renderPass: 1 framebuffer: 1 clearValueCount: 1", "pClearValues"));
  EXPECT_TRUE(refuses<VkWriteDescriptorSet>("descriptorCount: 1", "pImageInfo is missing"));
}

TEST_F(Decoding, AcceptsLegalNulls) {
  EXPECT_EQ(decodeText<VkPipelineShaderStageCreateInfo>("pName: 'main'").module, VK_NULL_HANDLE);
  EXPECT_EQ(decodeText<VkPipelineLayoutCreateInfo>("setLayoutCount: 2 pSetLayouts: [0, 1]").pSetLayouts[0], nullptr);
  EXPECT_EQ(decodeText<args::vkCmdBindIndexBuffer>("commandBuffer: 1").buffer, VK_NULL_HANDLE);
  EXPECT_EQ(decodeText<VkDisplayPropertiesKHR>("display: 1").displayName, nullptr);
}

TEST_F(Decoding, RefusesAUnionThatDisagreesWithItsSelector) {
  using Geometry = VkAccelerationStructureGeometryKHR;
  EXPECT_TRUE(refuses<Geometry>("geometry {triangles {} aabbs {}}", "is given twice"));
  EXPECT_TRUE(refuses<Geometry>("geometryType: VK_GEOMETRY_TYPE_AABBS_KHR geometry {triangles {}}", "selector names"));
  EXPECT_TRUE(refuses<Geometry>("", "triangles is missing"));
  EXPECT_TRUE(refuses<VkIndirectExecutionSetCreateInfoEXT>("", "pPipelineInfo is missing"));
  EXPECT_TRUE(refuses<VkDescriptorGetInfoEXT>("data {accelerationStructure: 8}", "selector names"));
  EXPECT_TRUE(refuses<VkDeviceOrHostAddressKHR>("hostAddress: 8", "selector names"));
}

TEST_F(Decoding, RefusesMalformedMessages) {
  EXPECT_TRUE(refusesBytes<VkExtent2D>("\x18\x01", "has no field number 3"));
  EXPECT_TRUE(refusesBytes<VkExtent2D>("\x08\x01\x08\x02", "width is given twice"));
  EXPECT_TRUE(refusesBytes<VkExtent2D>("\x0A\x00"s, "wrong wire type"));
  EXPECT_TRUE(refusesBytes<VkExtent2D>("\x08\x80", "does not end"));
  EXPECT_TRUE(refusesBytes<VkExtent2D>("\xC8\x3E\x01", "cannot be a blob"));
  EXPECT_TRUE(refusesBytes<VkRect2D>("\x0A\x7F", "longer than its message"));
  EXPECT_TRUE(refusesBytes<VkClearColorValue>("\x0A\x05.....", "ends inside an element"));
  EXPECT_TRUE(refuses<VkFenceCreateInfo>("pNext {VkFenceCreateInfo {pNext {}}}", "has no field number 2"));
}

TEST_F(Decoding, BoundsDepthAndChains) {
  const auto repeated = [](const std::string& text, int count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
  };
  const auto nested = [&](int levels) {
    return repeated("pNext {VkComputePipelineCreateInfo {layout: 1 stage {pName: '' ", levels) +
           repeated("}}}", levels);
  };
  EXPECT_NE(decodeText<VkFenceCreateInfo>(nested(16)).pNext, nullptr);
  EXPECT_TRUE(refuses<VkFenceCreateInfo>(nested(17), "more than 32 deep"));
  EXPECT_TRUE(refuses<VkFenceCreateInfo>(repeated("pNext {VkFenceCreateInfo {}} ", 1025), "more than 1024 links"));
  EXPECT_TRUE(failsWith("more than 2 GiB", [] { Arena().allocate(SIZE_MAX / 2, 4); }));
}

TEST_F(Decoding, ReportsCommandsAndLinksOfALaterRegistry) {
  const DecodedCall call = decoder_.decodeCall(asBytes("\x2A\x00"s), output_);
  EXPECT_EQ(call.command, nullptr);
  EXPECT_EQ(call.number, 5U);
  EXPECT_EQ(decode<VkFenceCreateInfo>("\x12\x03\xC2\x3E\x00"s).pNext, nullptr);
  EXPECT_EQ(output_.unknownLinks, std::vector<uint32_t>{1000});
}

TEST_F(Decoding, RefusesOtherCommandsInARecording) {
  const std::string call = protobufFromText("Call", "vkDeviceWaitIdle {}");
  EXPECT_TRUE(failsWith("cannot be recorded", [&] { decoder_.decodeCall(asBytes(call), output_, 1); }));
}

TEST_F(Decoding, ListsTheHandlesThatNeedTranslating) {
  decodeText<args::vkAllocateCommandBuffers>(
      "device: 1 pAllocateInfo {commandPool: 2 commandBufferCount: 2} pCommandBuffers: [3, 4]");
  std::set<std::string> sites;
  for (const Site& site : output_.sites) {
    sites.insert(site.field->name + (site.isOutput ? " out "s : " in "s) + std::to_string(load<uint64_t>(site.first)) +
                 " x" + std::to_string(site.count));
  }
  EXPECT_EQ(sites, (std::set<std::string>{"device in 1 x1", "commandPool in 2 x1", "pCommandBuffers out 3 x2"}));
}

// Small steps often leave a message well formed, and so reach the checks behind the wire format.
void mutate(std::string& bytes, std::mt19937& random) {
  const size_t at = random() % bytes.size();
  const auto how = random() % 8;
  if (how < 4) bytes[at] = static_cast<char>(bytes[at] + (how < 2 ? 1 : -1) * (how % 2 == 0 ? 1 : 8));
  if (how == 4 || how == 5) bytes[at] = static_cast<char>(how == 4 ? 0 : random());
  if (how == 6) bytes.insert(at, bytes.substr(random() % bytes.size(), random() % 16));
  if (how == 7) bytes.erase(at + 1, random() % 16);
}

TEST_F(Decoding, MutatedCallsAreRefusedOrKeepTheirStatedLengths) {
  Filler filler(7);
  std::mt19937 random(7);
  Decoder decoder([&](uint64_t id) {
    if (id - 1 >= filler.program().blobs.size()) throw Error("no such blob");
    return filler.program().blobSource()(id);
  });
  size_t refused = 0;
  size_t accepted = 0;
  for (const Command& command : commands()) {
    for (int round = 0; round < 4; ++round) {
      const Type& type = typeOf(command.parameters);
      ByteBuffer valid;
      encodeCall(valid, command, filler.make(type).object, filler.program());
      for (size_t i = 0; i < std::min<size_t>(valid.size(), 100); ++i) {
        std::string bytes(asText(valid.bytes()));
        for (auto changes = 1 + random() % 2; changes != 0; --changes) mutate(bytes, random);
        output_.reset();
        try {
          const DecodedCall call = decoder.decodeCall(asBytes(bytes), output_);
          if (call.command != &command) continue;
          // Listing reads every element that was decoded. Encoding again reads every element that the counts
          // promise, as a driver would; but the length of a host copy is for the caller to check.
          leavesOf({&type, call.arguments, nullptr, 0, &program_}, {.isDecoded = true});
          ++accepted;
          if (std::string_view(command.name).starts_with("vkCopyMemoryToImage")) continue;
          ByteBuffer again;
          encodeCall(again, command, call.arguments, program_);
          ASSERT_NO_THROW(decoder_.decodeCall(again.bytes(), output_)) << command.name;
          program_.blobs.clear();
        } catch (const Error&) {
          ++refused;
        }
      }
    }
  }
  EXPECT_GT(refused, 10000U);
  EXPECT_GT(accepted, 10000U);
}

}  // namespace
}  // namespace vkreel
