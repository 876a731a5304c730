// The calls in which the driver itself reads or writes device memory, on the host.

#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

void accessImages(Call& call, const std::vector<VkImage>& read, const std::vector<VkImage>& written) {
  Device& device = *call.device;
  for (VkImage image : read) device.memory.publishUnder(device.images.find(handleValue(image)));
  for (VkImage image : written) device.memory.publishUnder(device.images.find(handleValue(image)));
  call.proceed();
  for (VkImage image : written) device.memory.fetchUnder(device.images.find(handleValue(image)));
}

void transitionLayouts(Call& call, args::vkTransitionImageLayout& a) {
  std::vector<VkImage> images(a.transitionCount);
  for (uint32_t i = 0; i < a.transitionCount; ++i) images[i] = a.pTransitions[i].image;
  accessImages(call, {}, images);
}

}  // namespace

void addHostCommandHooks(Hooks& hooks) {
  hooks.on<args::vkCopyMemoryToImage>(
      [](Call& call, auto& a) { accessImages(call, {}, {a.pCopyMemoryToImageInfo->dstImage}); });
  hooks.on<args::vkCopyImageToMemory>(
      [](Call& call, auto& a) { accessImages(call, {a.pCopyImageToMemoryInfo->srcImage}, {}); });
  hooks.on<args::vkCopyImageToImage>([](Call& call, auto& a) {
    accessImages(call, {a.pCopyImageToImageInfo->srcImage}, {a.pCopyImageToImageInfo->dstImage});
  });
  hooks.on<transitionLayouts>();

  // One acceleration structure can lead to others, in any memory.
  hooks.on<args::vkBuildAccelerationStructuresKHR, args::vkCopyAccelerationStructureKHR,
           args::vkCopyAccelerationStructureToMemoryKHR, args::vkCopyMemoryToAccelerationStructureKHR>(
      [](Call& call, auto& /*a*/) {
        call.device->memory.publishHostWrites();
        call.proceed();
        call.device->memory.fetchDeviceWrites();
      });
}

}  // namespace vkreel::layer
