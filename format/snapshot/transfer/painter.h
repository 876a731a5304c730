#pragma once

#include <map>

#include "format/device/device_calls.h"
#include "format/snapshot/transfer/transfer_image.h"

namespace vkreel::snapshot {

// Does with draws what no copy can. It needs no feature beyond Vulkan 1.0. All throw Error.
class Painter {
 public:
  static constexpr uint64_t kMaxSamples = uint64_t{1} << 32;

  explicit Painter(const DeviceAccess& device) : device_(device) {}
  Painter(const Painter&) = delete;
  Painter& operator=(const Painter&) = delete;
  ~Painter();

  // Like copies between a buffer and whole rows of an image in the general layout, but for one of its samples.
  // Depth is in the buffer as floats if `asFloats`.
  void readSample(VkCommandBuffer commands, const TransferImage& image, uint32_t sample, VkBuffer buffer,
                  const VkBufferImageCopy& region, bool asFloats);
  void writeSample(VkCommandBuffer commands, const TransferImage& image, uint32_t sample, VkBuffer buffer,
                   const VkBufferImageCopy& region, bool asFloats);
  // Replaces depth values in a buffer by the floats that a shader reads for them.
  void fetchDepths(VkCommandBuffer commands, VkFormat format, VkBuffer buffer, const VkBufferImageCopy& region);
  // Draws that many samples, into nothing.
  void cover(VkCommandBuffer commands, uint64_t samples);

  // Once the commands have run.
  void release();

 private:
  using Undo = std::vector<std::function<void()>>;

  struct Purpose {
    VkFormat format = VK_FORMAT_UNDEFINED;  // for no attachment
    VkImageAspectFlags aspect = 0;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    uint32_t sample = 0;
    bool hasMultisampledSource = false;

    auto operator<=>(const Purpose&) const = default;
  };

  struct Pass {
    VkRenderPass renderPass;
    VkPipeline pipeline;
  };

  struct Side {
    TransferImage image;
    VkImageAspectFlags aspect;
    uint32_t layer = 0;
    int32_t firstRow = 0;
  };

  template <class Handle, class Info>
  Handle make(Undo& undo, VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
              void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info);
  void makeLayouts();
  const Pass& passFor(const Purpose& purpose);
  VkRenderPass makeRenderPass(const Purpose& purpose);
  VkPipeline makePipeline(const Purpose& purpose, VkRenderPass renderPass);
  Side makeRows(VkCommandBuffer commands, VkFormat format, VkImageAspectFlags aspect, VkExtent3D extent, bool isDrawn);
  Side upload(VkCommandBuffer commands, VkFormat format, VkImageAspectFlags aspect, VkBuffer buffer,
              const VkBufferImageCopy& region);
  void download(VkCommandBuffer commands, const Side& from, uint32_t sample, VkBuffer buffer,
                const VkBufferImageCopy& region, bool asFloats);
  VkImageView makeView(const Side& side, VkImageAspectFlags aspects);
  void bindSource(VkCommandBuffer commands, VkImageView view);
  void begin(VkCommandBuffer commands, const Pass& pass, VkImageView target, VkRect2D area);
  void copyRows(VkCommandBuffer commands, const Side& from, const Side& to, uint32_t sample, VkExtent3D extent);

  const DeviceAccess& device_;
  Undo lasting_;
  Undo passing_;
  VkDescriptorSetLayout setLayout_ = VK_NULL_HANDLE;
  VkPipelineLayout layout_ = VK_NULL_HANDLE;
  std::map<Purpose, Pass> passes_;
};

}  // namespace vkreel::snapshot
