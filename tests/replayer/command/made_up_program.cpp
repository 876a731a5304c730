#include "tests/replayer/command/made_up_program.h"

#include "tests/programs/quirks_layer/quirks.h"
#include "tests/support/paths.h"

namespace vkreel::test {

MadeUpProgram::MadeUpProgram() {
  const float priority = 1;
  auto queue = blank<VkDeviceQueueCreateInfo>();
  queue.queueCount = 1;
  queue.pQueuePriorities = &priority;
  const char* extension = VK_EXT_SHADER_OBJECT_EXTENSION_NAME;
  auto shaderObjects = blank<VkPhysicalDeviceShaderObjectFeaturesEXT>();
  shaderObjects.shaderObject = VK_TRUE;
  auto features = blank<VkPhysicalDeviceVulkan12Features>(&shaderObjects);
  features.timelineSemaphore = features.hostQueryReset = VK_TRUE;
  auto device = blank<VkDeviceCreateInfo>(&features);
  device.queueCreateInfoCount = 1;
  device.pQueueCreateInfos = &queue;
  device.enabledExtensionCount = 1;
  device.ppEnabledExtensionNames = &extension;
  call(args::vkCreateDevice{describePhysicalDevice(), &device, nullptr, &device_});
  call(args::vkGetDeviceQueue{device_, 0, 0, &queue_});

  auto allocation = blank<VkCommandBufferAllocateInfo>();
  allocation.commandPool = create<args::vkCreateCommandPool, VkCommandPool>(blank<VkCommandPoolCreateInfo>());
  allocation.commandBufferCount = 1;
  call(args::vkAllocateCommandBuffers{device_, &allocation, &commands_});
}

VkPhysicalDevice MadeUpProgram::describePhysicalDevice() {
  auto application = blank<VkApplicationInfo>();
  application.apiVersion = VK_API_VERSION_1_3;
  auto info = blank<VkInstanceCreateInfo>();
  info.pApplicationInfo = &application;
  auto* instance = newHandle<VkInstance>();
  call(args::vkCreateInstance{&info, nullptr, &instance});

  uint32_t one = 1;
  auto* physical = newHandle<VkPhysicalDevice>();
  call(args::vkEnumeratePhysicalDevices{instance, &one, &physical});
  VkQueueFamilyProperties family{VK_QUEUE_GRAPHICS_BIT, 1};
  call(args::vkGetPhysicalDeviceQueueFamilyProperties{physical, &one, &family});
  VkPhysicalDeviceMemoryProperties memory{.memoryTypeCount = 1, .memoryTypes = {{VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT}}};
  call(args::vkGetPhysicalDeviceMemoryProperties{physical, &memory});
  return physical;
}

VkSemaphore MadeUpProgram::createTimeline() {
  auto type = blank<VkSemaphoreTypeCreateInfo>();
  type.semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE;
  return create<args::vkCreateSemaphore, VkSemaphore>(blank<VkSemaphoreCreateInfo>(&type));
}

void MadeUpProgram::submit(const Work& work) {
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  auto values = blank<VkTimelineSemaphoreSubmitInfo>();
  auto info = blank<VkSubmitInfo>(&values);
  info.waitSemaphoreCount = values.waitSemaphoreValueCount = work.awaits != 0;
  info.signalSemaphoreCount = values.signalSemaphoreValueCount = work.signals != 0;
  info.pWaitSemaphores = info.pSignalSemaphores = &work.timeline;
  values.pWaitSemaphoreValues = &work.awaits;
  values.pSignalSemaphoreValues = &work.signals;
  info.pWaitDstStageMask = &stages;
  info.commandBufferCount = work.hasCommands;
  info.pCommandBuffers = &commands_;
  const args::vkQueueSubmit arguments{queue_, 1, &info, work.fence};
  trace_->call("vkQueueSubmit", &arguments, {.thread = 1, .boundaries = kSubmit});
}

void MadeUpProgram::signal(VkSemaphore timeline, uint64_t value) {
  const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, value};
  call(args::vkSignalSemaphore{device_, &info});
}

ProcessResult MadeUpProgram::replay(const char* quirk) {
  trace_.reset();
  if (quirk) {
    environment_["VK_ADD_LAYER_PATH"] = builtFile("tests/programs/quirks_layer");
    environment_["VK_INSTANCE_LAYERS"] = quirks::kLayerName;
    environment_[quirks::kVariable] = quirk;
  }
  return vkreel({"replay", "t", "--json"});
}

ProcessResult MadeUpProgram::replayValidated() {
  trace_.reset();
  environment_["VK_ADD_LAYER_PATH"] = validationLayerFolder();
  return vkreel({"replay", "t", "--json", "--validate"});
}

Words MadeUpProgram::warningsOfValidReplay() {
  const ProcessResult result = replayValidated();
  if (result.status != 0) throw std::runtime_error("replay --validate: " + testing::PrintToString(result));
  return Json::parse(result.out)["warnings"];
}

}  // namespace vkreel::test
