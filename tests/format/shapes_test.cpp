// The awkward shapes of the API, against bytes and text written out in full. Nothing expected here comes from the
// generated tables, which the property test has to trust.
#include "format/codec/descriptors.h"
#include "tests/format/support/codec_fixture.h"
#include "tests/format/support/expect_error.h"

namespace vkreel {
namespace {

using namespace std::string_literals;
using Shapes = CodecFixture;

TEST_F(Shapes, ARecordedDrawHasTheseBytes) {
  const args::vkCmdDrawIndexed draw{handle<VkCommandBuffer>(9), 300, 1, 0, -2, 5};
  ByteBuffer out;
  encodeRecordedCall(out, commandOf(CommandId::vkCmdDrawIndexed), &draw, program_);
  // Field 2 of Commands; field 79247661 of Call; then the parameters 2, 3, 5 and 6.
  EXPECT_EQ(asText(out.bytes()), "\x12\x0F\xEA\x92\xA7\xAE\x02\x09\x10\xAC\x02\x18\x01\x28\x03\x30\x05");
}

TEST_F(Shapes, AFailedCallKeepsItsResultAndNoOutput) {
  const auto info = blank<VkFenceCreateInfo>();
  const args::vkCreateFence call{handle<VkDevice>(1), &info, nullptr, kGarbage<VkFence>, VK_ERROR_OUT_OF_HOST_MEMORY};
  ByteBuffer out;
  encodeCall(out, commandOf(CommandId::vkCreateFence), &call, program_);
  EXPECT_EQ(asText(out.bytes()),
            protobufFromText("Call", "vkCreateFence {device: 1 pCreateInfo {} result: VK_ERROR_OUT_OF_HOST_MEMORY}"));
  EXPECT_EQ(static_cast<args::vkCreateFence*>(decoder_.decodeCall(out.bytes(), output_).arguments)->pFence, nullptr);
}

TEST_F(Shapes, BitFieldsTravelAsTheirWords) {
  const VkAccelerationStructureInstanceKHR instance{{}, 0x123456, 0xAB, 7, 2, 99};
  const auto& decoded = expectText(instance, R"(
      transform {matrix: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]} instanceCustomIndex_mask: 0xAB123456
      instanceShaderBindingTableRecordOffset_flags: 0x02000007 accelerationStructureReference: 99)");
  EXPECT_EQ(decoded.instanceCustomIndex, 0x123456U);
  EXPECT_EQ(decoded.mask, 0xABU);
  EXPECT_EQ(decoded.flags, 2U);
  EXPECT_EQ(decoded.accelerationStructureReference, 99U);
}

TEST_F(Shapes, AClearValueKeepsAllItsBits) {
  VkClearValue value{};
  value.depthStencil = {1.0F, 0xFFFFFFFF};
  const std::string bytes = encode(value);
  EXPECT_EQ(bytes, "\x0A\x12\x0A\x10\0\0\x80\x3F\xFF\xFF\xFF\xFF\0\0\0\0\0\0\0\0"s);
  EXPECT_EQ(decode<VkClearValue>(bytes).depthStencil.stencil, 0xFFFFFFFF);
}

TEST_F(Shapes, AUnionHoldsTheMemberThatItsSelectorNames) {
  const VkDescriptorImageInfo image{kGarbage<VkSampler_T>, handle<VkImageView>(4), VK_IMAGE_LAYOUT_GENERAL};
  auto info = blank<VkDescriptorGetInfoEXT>();
  info.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
  info.data.pStorageImage = &image;
  expectText(info, R"(type: VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                      data {pStorageImage {imageView: 4 imageLayout: VK_IMAGE_LAYOUT_GENERAL}})");
  info.type = VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
  info.data.accelerationStructure = 16;
  expectText(info, "type: VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR data {accelerationStructure: 16}");
}

TEST_F(Shapes, AStridedArrayLosesItsPadding) {
  const uint32_t words[] = {1, 2, 77, 77, 77, 3, 4};
  const args::vkCmdDrawMultiEXT call{
      handle<VkCommandBuffer>(1), 2, reinterpret_cast<const VkMultiDrawInfoEXT*>(words), 1, 0, 20};
  const auto& decoded = expectText(call, R"(commandBuffer: 1 drawCount: 2 instanceCount: 1 stride: 20
      pVertexInfo {firstVertex: 1 vertexCount: 2} pVertexInfo {firstVertex: 3 vertexCount: 4})");
  EXPECT_EQ(decoded.stride, 8U);
  EXPECT_EQ(decoded.pVertexInfo[1].vertexCount, 4U);
}

TEST_F(Shapes, ArraysOfPointersBecomeRows) {
  auto boxes = blank<VkAccelerationStructureGeometryKHR>();
  boxes.geometryType = VK_GEOMETRY_TYPE_AABBS_KHR;
  boxes.geometry.aabbs = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR, nullptr, {64}, 24};
  const VkAccelerationStructureGeometryKHR* geometries[] = {&boxes, &boxes};
  auto build = blank<VkAccelerationStructureBuildGeometryInfoKHR>();
  build.geometryCount = 2;
  build.ppGeometries = geometries;
  const VkAccelerationStructureBuildRangeInfoKHR ranges[] = {{5}, {6}};
  const auto* row = ranges;
  const std::string box = R"( ppGeometries {items {geometryType: VK_GEOMETRY_TYPE_AABBS_KHR
                                                   geometry {aabbs {data {deviceAddress: 64} stride: 24}}}})";
  const auto& decoded =
      expectText(args::vkCmdBuildAccelerationStructuresKHR{handle<VkCommandBuffer>(1), 1, &build, &row},
                 "commandBuffer: 1 infoCount: 1 pInfos {geometryCount: 2 scratchData {}" + box + box +
                     "} ppBuildRangeInfos {items {primitiveCount: 5} items {primitiveCount: 6}}");
  EXPECT_EQ(decoded.ppBuildRangeInfos[0][1].primitiveCount, 6U);
  EXPECT_EQ(decoded.pInfos->ppGeometries[1]->geometry.aabbs.stride, 24U);
}

TEST_F(Shapes, TemplateDataBecomesWritesAndThenPackedData) {
  program_.entries = {{1, 2, 2, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 8, 32},
                      {3, 4, 4, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 64, 999}};
  const uint64_t data[] = {77, 10, 11, 12, 77, 20, 21, 22, 0x64636261};
  const args::vkUpdateDescriptorSetWithTemplate call{handle<VkDevice>(1), handle<VkDescriptorSet>(2),
                                                     handle<VkDescriptorUpdateTemplate>(3), data};
  const auto& decoded = expectText(call, R"(device: 1 descriptorSet: 2 descriptorUpdateTemplate: 3
      pData {dstBinding: 1 dstArrayElement: 2 descriptorCount: 2 descriptorType: VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
             pBufferInfo {buffer: 10 offset: 11 range: 12} pBufferInfo {buffer: 20 offset: 21 range: 22}}
      pData {dstBinding: 3 dstArrayElement: 4 descriptorCount: 4 descriptorType: VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
             pNext {VkWriteDescriptorSetInlineUniformBlock {dataSize: 4 pData: "abcd"}}})");

  packTemplateEntries(program_.entries);
  EXPECT_EQ(program_.entries[0].stride, 24U);
  EXPECT_EQ(program_.entries[1].offset, 48U);
  const std::span writes(static_cast<const VkWriteDescriptorSet*>(decoded.pData), Arena::countOf(decoded.pData));
  std::vector<uint8_t> storage;
  const uint64_t packed[] = {10, 11, 12, 20, 21, 22, 0x64636261};
  EXPECT_EQ(std::memcmp(writesAsTemplateData(program_.entries, writes, storage), packed, 52), 0);
  program_.entries[0].descriptorCount = 3;
  EXPECT_TRUE(failsWith("does not match entry 0", [&] { writesAsTemplateData(program_.entries, writes, storage); }));
}

TEST_F(Shapes, AHostImageCopyHoldsItsTexels) {
  auto region = blank<VkMemoryToImageCopy>();
  region.pHostPointer = "abcdefgh";
  region.imageExtent = {5, 1, 1};
  auto copy = blank<VkCopyMemoryToImageInfo>();
  copy.dstImage = handle<VkImage>(2);
  copy.regionCount = 1;
  copy.pRegions = &region;
  const auto& decoded = expectText(copy, R"(dstImage: 2 regionCount: 1
      pRegions {pHostPointer: "abcde" imageSubresource {} imageOffset {} imageExtent {width: 5 height: 1 depth: 1}})");
  EXPECT_EQ(Arena::countOf(decoded.pRegions->pHostPointer), 5U);
}

TEST_F(Shapes, VideoParametersFollowTheirFlagsAndCounts) {
  const int32_t offsets[] = {-1, 300};
  StdVideoH264SequenceParameterSetVui vui{.sar_width = 4};
  StdVideoH264SequenceParameterSet set{.profile_idc = STD_VIDEO_H264_PROFILE_IDC_HIGH,
                                       .num_ref_frames_in_pic_order_cnt_cycle = 2,
                                       .pOffsetForRefFrame = offsets,
                                       .pSequenceParameterSetVui = &vui};
  set.flags.constraint_set1_flag = set.flags.vui_parameters_present_flag = 1;
  const auto& decoded = expectText(set, R"(flags {bits1: 0x8002} profile_idc: STD_VIDEO_H264_PROFILE_IDC_HIGH
      num_ref_frames_in_pic_order_cnt_cycle: 2 pOffsetForRefFrame: [-1, 300]
      pSequenceParameterSetVui {flags {} sar_width: 4})");
  EXPECT_EQ(decoded.pOffsetForRefFrame[0], -1);
}

TEST_F(Shapes, LayerSettingsComeBackAsAnArrayOfStrings) {
  const char* values[] = {"on", "", "off"};
  const VkLayerSettingEXT setting{"layer", "name", VK_LAYER_SETTING_TYPE_STRING_EXT, 3, static_cast<void*>(values)};
  const auto& decoded = expectText(setting, R"(pLayerName: "layer" pSettingName: "name" valueCount: 3
                                               type: VK_LAYER_SETTING_TYPE_STRING_EXT pValues: "on\0\0off\0")");
  EXPECT_STREQ(static_cast<const char* const*>(decoded.pValues)[2], "off");
}

TEST_F(Shapes, ShaderCodeIsCountedInBytesAndALargeOneIsABlob) {
  const std::vector<uint32_t> code(1024, 0x64636261);
  VkShaderModuleCreateInfo info{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 8, code.data()};
  expectText(info, "codeSize: 8 pCode: 'abcdabcd'");
  info.codeSize = 4096;
  EXPECT_EQ(expectText(info, "codeSize: 4096 pCode_blob: 1").pCode[1023], 0x64636261U);
}

TEST_F(Shapes, AChainIsFlatNamesWhatItDoesNotKnowAndOmitsTheLoadersLinks) {
  const VkExportFenceCreateInfo known{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, 1};
  const VkFenceCreateInfo loaders{VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, &known};
  const VkFenceCreateInfo future{static_cast<VkStructureType>(1'999'999'000), &loaders};
  const auto& decoded =
      expectText(blank<VkFenceCreateInfo>(&future),
                 "pNext {unknown_sType: 1999999000} pNext {VkExportFenceCreateInfo {handleTypes: 1}}");
  EXPECT_EQ(program_.unknown, std::vector{future.sType});
  EXPECT_EQ(static_cast<const VkBaseInStructure*>(decoded.pNext)->sType, known.sType);
}

}  // namespace
}  // namespace vkreel
