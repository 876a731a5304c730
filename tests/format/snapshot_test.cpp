// The parts of a snapshot that need no device.
#include "format/container/restore.h"
#include "format/registry/failures.h"
#include "format/snapshot/object_graph.h"
#include "format/snapshot/transfer/transfer_image.h"
#include "generated/commands.h"
#include "tests/format/support/expect_error.h"

namespace vkreel::snapshot {
namespace {

TransferImage imageOf(VkFormat format, VkExtent3D extent, uint32_t levels = 1) {
  return {
      VK_NULL_HANDLE,
      {.format = format, .extent = extent, .mipLevels = levels, .arrayLayers = 1, .samples = VK_SAMPLE_COUNT_1_BIT}};
}

std::vector<size_t> pieceSizes(const TransferImage& image) {
  std::vector<size_t> sizes;
  image.forEachPiece(image.everything(), [&](const Restore& piece) { sizes.push_back(image.regionOf(piece).size); });
  return sizes;
}

// The sizes follow from the specification's "Buffer and Image Addressing".
TEST(SnapshotPieces, AreAsLargeAsCopiesToABuffer) {
  using Sizes = std::vector<size_t>;
  EXPECT_EQ(pieceSizes(imageOf(VK_FORMAT_BC1_RGB_UNORM_BLOCK, {10, 6, 1}, 4)), (Sizes{48, 16, 8, 8}));
  EXPECT_EQ(pieceSizes(imageOf(VK_FORMAT_D24_UNORM_S8_UINT, {5, 3, 1})), (Sizes{60, 15}));
  EXPECT_EQ(pieceSizes(imageOf(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, {8, 4, 1})), (Sizes{32, 16}));
  EXPECT_EQ(pieceSizes(imageOf(VK_FORMAT_R8_UNORM, {4, 2, 3}, 2)), (Sizes{8, 8, 8, 2}));
  EXPECT_EQ(pieceSizes(imageOf(VK_FORMAT_R8G8B8A8_UNORM, {1920, 1080, 1})), (Sizes{512 * 7680, 512 * 7680, 56 * 7680}));
}

TEST(SnapshotPieces, OutsideTheirImageAreRefused) {
  const TransferImage image = imageOf(VK_FORMAT_R8_UNORM, {4, 2, 3}, 2);
  const Restore whole{.count = 2, .subresources = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  const auto refuses = [&](const char* words, auto change) {
    Restore piece = whole;
    change(piece);
    return failsWith(words, [&] { image.regionOf(piece); });
  };
  EXPECT_TRUE(refuses("rows that the image lacks", [](Restore& piece) { piece.first = 1; }));
  EXPECT_TRUE(refuses("rows that the image lacks", [](Restore& piece) { piece.first = 6; }));
  EXPECT_TRUE(refuses("rows that the image lacks", [](Restore& piece) { piece.count = UINT64_MAX; }));
  EXPECT_TRUE(refuses("rows that the image lacks", [](Restore& piece) { piece.sample = 1; }));
  EXPECT_TRUE(refuses("subresources", [](Restore& piece) { piece.subresources.baseMipLevel = 2; }));
  EXPECT_TRUE(refuses("subresources", [](Restore& piece) { piece.subresources.baseArrayLayer = UINT32_MAX; }));
  EXPECT_TRUE(
      refuses("subresources", [](Restore& piece) { piece.subresources.aspectMask = VK_IMAGE_ASPECT_DEPTH_BIT; }));
  EXPECT_TRUE(failsWith("names no object", [] { Restore::parse({}); }));
}

TEST(FailedCalls, HaveNoEffectUnlessTheyAreForSeveralObjects) {
  const auto failedWhole = []<class Arguments>(CommandId id, Arguments arguments) {
    return hadNoEffect(commandOf(id), &arguments);
  };
  constexpr VkResult kFailure = VK_ERROR_OUT_OF_DEVICE_MEMORY;
  EXPECT_TRUE(failedWhole(CommandId::vkBindBufferMemory, args::vkBindBufferMemory{.result = kFailure}));
  EXPECT_FALSE(failedWhole(CommandId::vkBindBufferMemory, args::vkBindBufferMemory{.result = VK_SUCCESS}));
  EXPECT_TRUE(failedWhole(CommandId::vkCreateImage, args::vkCreateImage{.result = kFailure}));
  EXPECT_FALSE(failedWhole(CommandId::vkBindBufferMemory2, args::vkBindBufferMemory2{.result = kFailure}));
  EXPECT_FALSE(failedWhole(CommandId::vkCreateShadersEXT, args::vkCreateShadersEXT{.result = kFailure}));
}

TEST(ObjectGraph, KeepsTheDeadOnlyWhileTheLivingNeedThem) {
  ObjectGraph graph;
  uint64_t at = 0;
  Object& module = graph.add(VK_OBJECT_TYPE_SHADER_MODULE, 7, 1, nullptr, {++at});
  Object& pipeline = graph.add(VK_OBJECT_TYPE_PIPELINE, 8, 1, nullptr, {.at = ++at, .needs = {&module}});
  graph.destroy(module, ++at);
  size_t most = 0;
  for (int i = 0; i < 100'000; ++i) {
    Object& passing = graph.add(VK_OBJECT_TYPE_SHADER_MODULE, 7, 1, nullptr, {++at});
    graph.destroy(passing, ++at);
    if (graph.hasMuchGarbage()) graph.collectGarbage();
    most = std::max(most, graph.all().size());
  }
  EXPECT_LT(most, 1000);
  graph.collectGarbage();
  EXPECT_EQ(graph.all().size(), 2);
  EXPECT_EQ(graph.findPast(1, VK_OBJECT_TYPE_SHADER_MODULE, 7, 2), &module);
  graph.destroy(pipeline, ++at);
  graph.collectGarbage();
  EXPECT_TRUE(graph.all().empty());
}

// A dedicated allocation names its image, which is then bound to it.
TEST(ObjectGraph, CollectsObjectsThatNeedEachOther) {
  ObjectGraph graph;
  Object& image = graph.add(VK_OBJECT_TYPE_IMAGE, 7, 1, nullptr, {1});
  Object& memory = graph.add(VK_OBJECT_TYPE_DEVICE_MEMORY, 7, 1, nullptr, {.at = 2, .needs = {&image}});
  image.settings[{TypeId::vkBindImageMemory, 0}] = {.at = 3, .needs = {&memory}};
  EXPECT_TRUE(image.isIntact());
  graph.destroy(memory, 4);
  EXPECT_FALSE(image.isIntact());
  graph.destroy(image, 5);
  graph.collectGarbage();
  EXPECT_TRUE(graph.all().empty());
}

}  // namespace
}  // namespace vkreel::snapshot
