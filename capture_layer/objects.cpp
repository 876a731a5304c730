#include "capture_layer/objects.h"

namespace vkreel::layer {
namespace {

DeviceAccess accessTo(const Device& device, VkPhysicalDevice physicalDevice) {
  DeviceAccess access{&device.driver, device.handle};
  device.instance.driver.vkGetPhysicalDeviceMemoryProperties(physicalDevice, &access.memory);
  return access;
}

bool runsOnCpu(const Instance& instance, VkPhysicalDevice physicalDevice) {
  VkPhysicalDeviceProperties properties{};
  instance.driver.vkGetPhysicalDeviceProperties(physicalDevice, &properties);
  return properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

}  // namespace

constinit ImmortalObjects immortalObjects;

Device::Device(Instance& owner, VkPhysicalDevice physicalDevice, VkDevice device, PFN_vkGetDeviceProcAddr nextProcAddr)
    : handle(device),
      physical(physicalDevice),
      instance(owner),
      recorder(owner.recorder),
      next(nextProcAddr, device),
      driver(next),
      access(accessTo(*this, physicalDevice)),
      memory(access, recorder, runsOnCpu(owner, physicalDevice)) {
  driver.shareAliases();
}

bool ObjectContext::isSecondary(VkCommandBuffer commandBuffer) {
  const CommandBuffer* state = objects().commandBuffers.find(handleValue(commandBuffer));
  return state && state->isSecondary;
}

bool ObjectContext::clearsAttachments(VkRenderPass renderPass) {
  const RenderPassFacts* facts = device_->renderPasses.find(handleValue(renderPass));
  return facts && facts->clears;
}

EncodeContext::SubpassUse ObjectContext::subpassUse(VkRenderPass renderPass, uint32_t subpass) {
  const RenderPassFacts* facts = device_->renderPasses.find(handleValue(renderPass));
  return facts && subpass < facts->subpasses.size() ? facts->subpasses[subpass] : SubpassUse{};
}

std::span<const VkDescriptorUpdateTemplateEntry> ObjectContext::templateEntries(VkDescriptorUpdateTemplate handle) {
  const auto* entries = device_->templates.find(handleValue(handle));
  return entries ? std::span(*entries) : std::span<const VkDescriptorUpdateTemplateEntry>();
}

size_t ObjectContext::hostCopySize(const VkCopyMemoryToImageInfo& copy, const VkMemoryToImageCopy& region) {
  const ImageFacts* image = device_->images.find(handleValue(copy.dstImage));
  if (!image) {
    recorder_.warn("the data of a host copy into a swapchain image is not in the trace");
    return 0;
  }
  return static_cast<size_t>(hostCopyBytes(device_->access, copy, region, image->format, image->layers));
}

void ObjectContext::unknownStructure(VkStructureType sType) {
  recorder_.warn("the program chains a structure with the unknown sType " + std::to_string(load<int32_t>(&sType)) +
                 ", whose content is not in the trace");
}

void CommandBuffer::restart() {
  block.clear();
  calls = 0;
}

void CommandBuffer::flush() {
  if (calls != 0) device.recorder.append({.event = Event::Commands, .body = block.bytes(), .calls = calls});
  restart();
}

}  // namespace vkreel::layer
