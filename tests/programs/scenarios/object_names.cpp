// Gives a troublesome name to one object of every type that lavapipe has.
#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/quirks_layer/quirks.h"
#include "tests/programs/scenarios/feature_objects.h"
#include "tests/programs/scenarios/gatherer.h"

namespace vkreel::programs {
namespace {

constexpr char kName[] = "say \"hi\" \\ <b>&amp;</b> %s%n {}\n\x01 caf\xc3\xa9 \xff\xfe \xc3";

class Namer {
 public:
  explicit Namer(const Gpu& gpu) : gpu_(gpu) {}

  void operator()(VkObjectType type, const void* handle, const char* name = kName) {
    (*this)(type, reinterpret_cast<uint64_t>(handle), name);
  }

  void operator()(VkObjectType type, uint64_t handle, const char* name = kName) {
    const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type, handle,
                                             name};
    check(INSTANCE_FUNCTION(gpu_.instance(), vkSetDebugUtilsObjectNameEXT)(gpu_, &info));
    ++count_;
  }

  uint32_t count() const { return count_; }

 private:
  const Gpu& gpu_;
  uint32_t count_ = 0;
};

void nameCoreObjects(Namer& name, Canvas& canvas) {
  const Gpu& gpu = canvas.gpu;
  name(VK_OBJECT_TYPE_INSTANCE, gpu.instance());
  name(VK_OBJECT_TYPE_PHYSICAL_DEVICE, gpu.instance().physicalDevice());
  name(VK_OBJECT_TYPE_DEVICE, gpu);
  name(VK_OBJECT_TYPE_QUEUE, gpu.queue());
  name(VK_OBJECT_TYPE_SEMAPHORE, createSemaphore(gpu));
  name(VK_OBJECT_TYPE_FENCE, Submission(gpu, [](VkCommandBuffer) {}).fence());
  name(VK_OBJECT_TYPE_EVENT, createEvent(gpu));
  name(VK_OBJECT_TYPE_QUERY_POOL, createTimestampQuery(gpu));

  const CommandBuffer commands(gpu, [](VkCommandBuffer) {});
  name(VK_OBJECT_TYPE_COMMAND_BUFFER, commands);
  name(VK_OBJECT_TYPE_COMMAND_POOL, commands.pool());

  Buffer buffer(gpu, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
  name(VK_OBJECT_TYPE_BUFFER, buffer);
  name(VK_OBJECT_TYPE_BUFFER, buffer, nullptr);  // takes the name away again
  name(VK_OBJECT_TYPE_DEVICE_MEMORY, buffer.memory());
  name(VK_OBJECT_TYPE_BUFFER_VIEW, createTexelView(gpu, buffer, 0));
  name(VK_OBJECT_TYPE_IMAGE, canvas.image);
  name(VK_OBJECT_TYPE_IMAGE_VIEW, canvas.view);
  name(VK_OBJECT_TYPE_SAMPLER, createRepeatingSampler(gpu));
  name(VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION,
       gpu.create(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
                  {.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                   .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM}));

  const Owned<VkRenderPass> renderPass = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD);
  name(VK_OBJECT_TYPE_RENDER_PASS, renderPass);
  name(VK_OBJECT_TYPE_FRAMEBUFFER,
       gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, framebufferInfo(renderPass, canvas.view.pointer())));
  name(VK_OBJECT_TYPE_PRIVATE_DATA_SLOT, gpu.create(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot,
                                                    {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO}));
}

void namePipelineObjects(Namer& name, Canvas& canvas) {
  const Gpu& gpu = canvas.gpu;
  const Gatherer gatherer(gpu, canvas.screen, {});
  name(VK_OBJECT_TYPE_SHADER_MODULE, Shader(gpu, "flat.frag").stage().module);
  name(VK_OBJECT_TYPE_PIPELINE_CACHE,
       gpu.create(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO}));
  name(VK_OBJECT_TYPE_PIPELINE_LAYOUT, gatherer.layout);
  name(VK_OBJECT_TYPE_PIPELINE, gatherer.pipeline);
  name(VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, gatherer.setLayout);
  name(VK_OBJECT_TYPE_DESCRIPTOR_POOL, gatherer.set->pool());
  name(VK_OBJECT_TYPE_DESCRIPTOR_SET, *gatherer.set);
  const VkDescriptorUpdateTemplateEntry entry{.descriptorCount = 1,
                                              .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
  name(VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE,
       gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                  {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                   .descriptorUpdateEntryCount = 1,
                   .pDescriptorUpdateEntries = &entry,
                   .descriptorSetLayout = gatherer.setLayout}));
}

void nameExtensionObjects(Namer& name, Canvas& canvas) {
  const Gpu& gpu = canvas.gpu;
  name(VK_OBJECT_TYPE_SURFACE_KHR, canvas.screen.surface());
  name(VK_OBJECT_TYPE_SWAPCHAIN_KHR, canvas.screen.swapchain());
  name(VK_OBJECT_TYPE_IMAGE, canvas.screen.swapchain().images()[0]);
  name(VK_OBJECT_TYPE_SHADER_EXT,
       createShaderObjects(gpu, {shaderObjectInfo(canvas, VK_SHADER_STAGE_FRAGMENT_BIT, loadSpirv("flat.frag"))})[0]);
  const GeneratedDraws draws(canvas);
  name(VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT, draws.commandsLayout);
  name(VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, draws.executionSet);

  VkDeferredOperationKHR operation = VK_NULL_HANDLE;
  check(DEVICE_FUNCTION(gpu, vkCreateDeferredOperationKHR)(gpu, nullptr, &operation));
  name(VK_OBJECT_TYPE_DEFERRED_OPERATION_KHR, gpu.own(operation, DEVICE_FUNCTION(gpu, vkDestroyDeferredOperationKHR)));
  const Buffer storage(
      gpu, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
  name(
      VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR,
      gpu.create(
          DEVICE_FUNCTION(gpu, vkCreateAccelerationStructureKHR),
          DEVICE_FUNCTION(gpu, vkDestroyAccelerationStructureKHR),
          {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR, .buffer = storage, .size = kSheetBytes}));
}

void nameCallbacks(Namer& name, const Instance& instance) {
  const VkDebugUtilsMessengerCreateInfoEXT messengerInfo{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
      .pfnUserCallback = [](auto...) { return VK_FALSE; }};
  VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
  check(INSTANCE_FUNCTION(instance, vkCreateDebugUtilsMessengerEXT)(instance, &messengerInfo, nullptr, &messenger));
  name(VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT, messenger);
  INSTANCE_FUNCTION(instance, vkDestroyDebugUtilsMessengerEXT)(instance, messenger, nullptr);

  const VkDebugReportCallbackCreateInfoEXT callbackInfo{
      .sType = VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT,
      .pfnCallback = [](auto...) { return VK_FALSE; }};
  VkDebugReportCallbackEXT callback = VK_NULL_HANDLE;
  check(INSTANCE_FUNCTION(instance, vkCreateDebugReportCallbackEXT)(instance, &callbackInfo, nullptr, &callback));
  name(VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT, callback);
  INSTANCE_FUNCTION(instance, vkDestroyDebugReportCallbackEXT)(instance, callback, nullptr);
}

void nameEveryObject() {
  VkPhysicalDeviceSamplerYcbcrConversionFeatures conversions{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SAMPLER_YCBCR_CONVERSION_FEATURES, nullptr, VK_TRUE};
  VkPhysicalDeviceAccelerationStructureFeaturesKHR features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR, &conversions, VK_TRUE};
  const Gpu gpu(withShaderObjects(withGeneratedCommands(
      {.extensions = {VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME, VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME},
       .features = &features,
       .instanceExtensions = {VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME, VK_EXT_DEBUG_REPORT_EXTENSION_NAME},
       .quirk = quirks::kNamesAnyObject})));
  Canvas canvas(gpu);
  Namer name(gpu);
  nameCoreObjects(name, canvas);
  namePipelineObjects(name, canvas);
  nameExtensionObjects(name, canvas);
  nameCallbacks(name, gpu.instance());
  reportCount(name.count());

  canvas.presentCells(GraphicsState(gpu, canvas.layout).create(), [&](VkCommandBuffer commands) {
    const VkDebugUtilsLabelEXT label{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = kName};
    INSTANCE_FUNCTION(gpu.instance(), vkCmdInsertDebugUtilsLabelEXT)(commands, &label);
  });
}

const Scenarios kObjectNames("parameters", {{"p6_object_names", nameEveryObject}});

}  // namespace
}  // namespace vkreel::programs
