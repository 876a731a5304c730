#include "format/snapshot/transfer/transfer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "format/numbers.h"
#include "format/registry/queries.h"
#include "format/snapshot/transfer/painter.h"

namespace vkreel::snapshot {
namespace {

constexpr size_t kStagingSize = 2 * Restore::kMaxSize;
constexpr uint32_t kMaxDepth24 = 0xFFFFFF;
constexpr uint64_t kPatience = 300'000'000'000;

size_t alignmentFor(const TransferImage& image, const Restore& piece) {
  return std::lcm<size_t>(texelBlock(image.info.format, piece.subresources.aspectMask).bytes, 4);
}

// A float has just enough bits for such a depth, so a driver that converts it by multiplying can be off by one.
bool isDepth24(const TransferImage& image, const Restore& piece) {
  return piece.subresources.aspectMask == VK_IMAGE_ASPECT_DEPTH_BIT && findFormat(image.info.format)->depthBits == 24;
}

}  // namespace

bool canMakeAvailable(VkQueryType type) {
  return type == VK_QUERY_TYPE_OCCLUSION || type == VK_QUERY_TYPE_PIPELINE_STATISTICS ||
         type == VK_QUERY_TYPE_TIMESTAMP || type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ||
         type == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT || type == VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT;
}

bool canRestore(VkQueryType type, std::span<const uint64_t> values) {
  if (type == VK_QUERY_TYPE_OCCLUSION) return values[0] <= Painter::kMaxSamples;
  return type == VK_QUERY_TYPE_TIMESTAMP ||
         (canMakeAvailable(type) && std::ranges::all_of(values, [](uint64_t value) { return value == 0; }));
}

Transfer::Transfer(const DeviceAccess& device, VkQueue queue, uint32_t family)
    : device_(device), queue_(queue), work_(device, family) {}

Transfer::~Transfer() = default;

// The work follows all that the queue did before.
VkCommandBuffer Transfer::commands() {
  if (!commands_) {
    commands_ = work_.begin();
    fullBarrier(*device_.vk, commands_);
  }
  return commands_;
}

Painter& Transfer::painter() {
  if (!painter_) painter_ = std::make_unique<Painter>(device_);
  return *painter_;
}

std::span<uint8_t> Transfer::stage(size_t size, size_t alignment) {
  if (!staging_) staging_ = std::make_unique<HostBuffer>(device_, kStagingSize);
  staged_ = static_cast<size_t>(roundUp(staged_, alignment));
  if (staged_ + size > kStagingSize) finish();
  return staging_->writableBytes().subspan(std::exchange(staged_, staged_ + size), size);
}

VkDeviceSize Transfer::offsetOf(std::span<uint8_t> staged) const {
  return static_cast<VkDeviceSize>(staged.data() - staging_->bytes().data());
}

VkDeviceSize Transfer::stageData(Bytes data, size_t size, size_t alignment) {
  if (size > Restore::kMaxSize || (!data.empty() && data.size() != size)) {
    throw Error("a piece of the snapshot has " + std::to_string(data.size()) + " bytes instead of " +
                std::to_string(size));
  }
  const std::span<uint8_t> staged = stage(size, alignment);
  data.empty() ? std::memset(staged.data(), 0, size) : std::memcpy(staged.data(), data.data(), size);
  return offsetOf(staged);
}

void Transfer::changeLayout(VkImage image, const VkImageSubresourceRange& range, VkImageLayout from, VkImageLayout to) {
  // A shared presentable image has to stay in its layout, which allows every use.
  if (from == VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR) return;
  vkreel::changeLayout(*device_.vk, commands(), image, from, to, range);
}

void Transfer::read(VkBuffer buffer, ByteRange range, Reader reader) {
  const std::span<uint8_t> staged = stage(static_cast<size_t>(range.size), 4);
  const VkBufferCopy copy{range.offset, offsetOf(staged), range.size};
  device_.vk->vkCmdCopyBuffer(commands(), buffer, staging_->handle(), 1, &copy);
  afterReads([staged, reader = std::move(reader)] { reader(staged); });
}

void Transfer::read(const TransferImage& image, const Restore& piece, Reader reader) {
  auto [copy, size] = image.regionOf(piece);
  const std::span<uint8_t> staged = stage(size, alignmentFor(image, piece));
  copy.bufferOffset = offsetOf(staged);
  if (image.info.samples == VK_SAMPLE_COUNT_1_BIT) {
    device_.vk->vkCmdCopyImageToBuffer(commands(), image.handle, kLayout, staging_->handle(), 1, &copy);
    return afterReads([staged, reader = std::move(reader)] { reader(staged); });
  }
  painter().readSample(commands(), image, piece.sample, staging_->handle(), copy, isDepth24(image, piece));
  finish();
  if (isDepth24(image, piece)) recoverDepths(image.info.format, copy, staged);
  reader(staged);
}

// Finds the stored values behind the floats that a shader has read, by letting it read the nearest ones too.
void Transfer::recoverDepths(VkFormat format, const VkBufferImageCopy& copy, std::span<uint8_t> staged) {
  std::vector<float> seen(staged.size() / sizeof(float));
  std::memcpy(seen.data(), staged.data(), staged.size());
  const auto nearest = [](float depth) {
    return static_cast<uint32_t>(std::lround(std::clamp<double>(depth, 0, 1) * kMaxDepth24));
  };
  for (size_t i = 0; i < seen.size(); ++i) store(&staged[i * sizeof(float)], nearest(seen[i]));
  painter().fetchDepths(commands(), format, staging_->handle(), copy);
  finish();
  for (size_t i = 0; i < seen.size(); ++i) {
    const auto again = load<float>(&staged[i * sizeof(float)]);
    store(&staged[i * sizeof(float)], std::min(nearest(seen[i]) + (again < seen[i]) - (again > seen[i]), kMaxDepth24));
  }
}

void Transfer::write(VkBuffer buffer, ByteRange range, Bytes data) {
  const VkBufferCopy copy{stageData(data, static_cast<size_t>(range.size), 4), range.offset, range.size};
  device_.vk->vkCmdCopyBuffer(commands(), staging_->handle(), buffer, 1, &copy);
  // Buffers may overlap.
  fullBarrier(*device_.vk, commands());
}

void Transfer::write(const TransferImage& image, const Restore& piece) {
  auto [copy, size] = image.regionOf(piece);
  copy.bufferOffset = stageData(piece.data, size, alignmentFor(image, piece));
  if (image.info.samples == VK_SAMPLE_COUNT_1_BIT) {
    // Depth and stencil share their bytes.
    if (copy.imageSubresource.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT) fullBarrier(*device_.vk, commands());
    return device_.vk->vkCmdCopyBufferToImage(commands(), staging_->handle(), image.handle, kLayout, 1, &copy);
  }
  const std::span<uint8_t> staged = staging_->writableBytes().subspan(static_cast<size_t>(copy.bufferOffset), size);
  for (size_t at = 0; at < (isDepth24(image, piece) ? size : 0); at += sizeof(float)) {
    store(&staged[at],
          static_cast<float>(static_cast<double>(load<uint32_t>(&staged[at]) & kMaxDepth24) / kMaxDepth24));
  }
  painter().writeSample(commands(), image, piece.sample, staging_->handle(), copy, isDepth24(image, piece));
  finish();
}

// No command sets a query, but a draw can cover as many samples as one had counted.
void Transfer::write(VkQueryPool pool, const VkQueryPoolCreateInfo& info, const Restore& piece) {
  const size_t stride = (valuesPerQuery(info) + 1) * sizeof(uint64_t);
  if (piece.first > info.queryCount || piece.count > info.queryCount - piece.first ||
      (!piece.data.empty() && piece.data.size() != piece.count * stride)) {
    throw Error("the snapshot's queries do not fit their pool");
  }
  const DispatchTable& vk = *device_.vk;
  vk.vkCmdResetQueryPool(commands(), pool, static_cast<uint32_t>(piece.first), static_cast<uint32_t>(piece.count));
  for (size_t at = 0; at < piece.data.size() && canMakeAvailable(info.queryType); at += stride) {
    if (load<uint64_t>(&piece.data[at + stride - sizeof(uint64_t)]) == 0) continue;
    const auto query = static_cast<uint32_t>(piece.first + at / stride);
    if (info.queryType == VK_QUERY_TYPE_TIMESTAMP) {
      vk.vkCmdWriteTimestamp(commands(), VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, query);
      continue;
    }
    const bool countsSamples = info.queryType == VK_QUERY_TYPE_OCCLUSION;
    vk.vkCmdBeginQuery(commands(), pool, query, countsSamples ? piece.queryFlags & VK_QUERY_CONTROL_PRECISE_BIT : 0);
    if (const auto samples = load<uint64_t>(&piece.data[at]); countsSamples && samples != 0) {
      painter().cover(commands(), std::min(samples, Painter::kMaxSamples));
    }
    vk.vkCmdEndQuery(commands(), pool, query);
  }
}

void Transfer::set(VkEvent event) { device_.vk->vkCmdSetEvent(commands(), event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT); }

void Transfer::finish() {
  if (commands_) {
    fullBarrier(*device_.vk, commands_);
    if (staging_) staging_->makeVisible(commands_);
    commands_ = VK_NULL_HANDLE;
    work_.submit(queue_, {}, {});
    if (!work_.wait(kPatience)) throw Error("the device did not finish copying the snapshot");
  }
  staged_ = 0;
  if (painter_) painter_->release();
  for (const auto& work : std::exchange(pending_, {})) work();
}

}  // namespace vkreel::snapshot
