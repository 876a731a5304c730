// The layer as the loader sees it: LoaderLayerInterface.md in Vulkan-Loader. The tests stand above it and below it.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <vulkan/vk_layer.h>

#include <string_view>

#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

constexpr char kOwnName[] = "VK_LAYER_VKREEL_capture";

// A layer knows an instance and its physical devices by their first word.
struct Dispatchable {
  const void* table = this;
};

// What the stand-in for the next layer saw.
struct Below {
  Dispatchable instance;
  const VkLayerInstanceLink* link = nullptr;
  VkInstance handleBeforeCreation = VK_NULL_HANDLE;
} below;

VkResult createBelow(const VkInstanceCreateInfo* info, const VkAllocationCallbacks*, VkInstance* result) {
  below.link = static_cast<const VkLayerInstanceCreateInfo*>(info->pNext)->u.pLayerInfo;
  below.handleBeforeCreation = *result;
  *result = reinterpret_cast<VkInstance>(&below.instance);
  return VK_SUCCESS;
}

void destroyBelow(VkInstance, const VkAllocationCallbacks*) {}

VkResult extensionsBelow(VkPhysicalDevice, const char*, uint32_t*, VkExtensionProperties*) {
  return VK_ERROR_LAYER_NOT_PRESENT;
}

uint64_t futureCommand(VkPhysicalDevice, uint64_t number) { return number + 1; }

PFN_vkVoidFunction physicalProcAddrBelow(VkInstance, const char* name) {
  const bool isKnown = std::string_view(name) == "vkGetPhysicalDeviceFutureTEST";
  return isKnown ? reinterpret_cast<PFN_vkVoidFunction>(futureCommand) : nullptr;
}

PFN_vkVoidFunction procAddrBelow(VkInstance, const char* text) {
  const std::string_view name = text;
  if (name == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(createBelow);
  if (name == "vkDestroyInstance") return reinterpret_cast<PFN_vkVoidFunction>(destroyBelow);
  if (name == "vkEnumerateDeviceExtensionProperties") return reinterpret_cast<PFN_vkVoidFunction>(extensionsBelow);
  return nullptr;
}

#define LAYER(name) reinterpret_cast<PFN_##name>(layer_.pfnGetInstanceProcAddr(instance_, #name))

class LayerInterface : public testing::Test {
 protected:
  LayerInterface() { EXPECT_EQ(negotiate(layer_), VK_SUCCESS); }
  ~LayerInterface() override {
    if (instance_) LAYER(vkDestroyInstance)(instance_, nullptr);
  }

  static VkResult negotiate(VkNegotiateLayerInterface& interface) {
    static void* const library = ::dlopen(builtFile("lib/libVkLayer_vkreel_capture.so").c_str(), RTLD_NOW);
    void* function = ::dlsym(library, "vkNegotiateLoaderLayerInterfaceVersion");
    return reinterpret_cast<PFN_vkNegotiateLoaderLayerInterfaceVersion>(function)(&interface);
  }

  void createInstance() {
    VkLayerInstanceLink link{&nextLink_, procAddrBelow, physicalProcAddrBelow};
    VkLayerInstanceCreateInfo chain{
        VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, nullptr, VK_LAYER_LINK_INFO, {&link}};
    const char* unknown = "VK_TEST_of_a_later_layer";
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pNext = &chain,
                                    .enabledExtensionCount = 1,
                                    .ppEnabledExtensionNames = &unknown};
    auto handle = reinterpret_cast<VkInstance>(this);
    ASSERT_EQ(LAYER(vkCreateInstance)(&info, nullptr, &handle), VK_SUCCESS);
    instance_ = handle;
  }

  VkNegotiateLayerInterface layer_{LAYER_NEGOTIATE_INTERFACE_STRUCT, nullptr, 99};
  VkLayerInstanceLink nextLink_{};
  VkInstance instance_ = VK_NULL_HANDLE;
  VkPhysicalDevice physicalDevice_ = reinterpret_cast<VkPhysicalDevice>(&below.instance);
};

TEST_F(LayerInterface, AgreesOnVersion2) {
  EXPECT_EQ(layer_.loaderLayerInterfaceVersion, 2);
  VkNegotiateLayerInterface old{LAYER_NEGOTIATE_INTERFACE_STRUCT, nullptr, 1};
  EXPECT_EQ(negotiate(old), VK_ERROR_INITIALIZATION_FAILED);
}

TEST_F(LayerInterface, CreationAdvancesTheChainAndLeavesTheLoadersHandleAlone) {
  createInstance();
  EXPECT_EQ(below.link, &nextLink_);
  EXPECT_EQ(below.handleBeforeCreation, reinterpret_cast<VkInstance>(this));
}

TEST_F(LayerInterface, OffersWhatLiesBelowAndNoMore) {
  createInstance();
  EXPECT_EQ(LAYER(vkDestroySurfaceKHR), nullptr);
  EXPECT_EQ(layer_.pfnGetPhysicalDeviceProcAddr(instance_, "vkDestroyInstance"), nullptr);
  EXPECT_EQ(layer_.pfnGetPhysicalDeviceProcAddr(instance_, "vkGetPhysicalDeviceNothingTEST"), nullptr);
  const PFN_vkVoidFunction future = layer_.pfnGetPhysicalDeviceProcAddr(instance_, "vkGetPhysicalDeviceFutureTEST");
  ASSERT_NE(future, nullptr);
  EXPECT_EQ(reinterpret_cast<decltype(&futureCommand)>(future)(physicalDevice_, 41), 42);
}

TEST_F(LayerInterface, EnumeratesItselfAlone) {
  uint32_t count = 2;
  VkLayerProperties layers[2]{};
  ASSERT_EQ(LAYER(vkEnumerateInstanceLayerProperties)(&count, layers), VK_SUCCESS);
  EXPECT_EQ(count, 1);
  EXPECT_STREQ(layers[0].layerName, kOwnName);
  count = 0;
  EXPECT_EQ(LAYER(vkEnumerateInstanceLayerProperties)(&count, layers), VK_INCOMPLETE);
}

TEST_F(LayerInterface, AnswersForItsOwnExtensionsOnly) {
  uint32_t count = 9;
  EXPECT_EQ(LAYER(vkEnumerateInstanceExtensionProperties)(kOwnName, &count, nullptr), VK_SUCCESS);
  EXPECT_EQ(count, 0);
  for (const char* other : {"VK_LAYER_other", static_cast<const char*>(nullptr)})
    EXPECT_EQ(LAYER(vkEnumerateInstanceExtensionProperties)(other, &count, nullptr), VK_ERROR_LAYER_NOT_PRESENT);

  createInstance();
  count = 9;
  EXPECT_EQ(LAYER(vkEnumerateDeviceExtensionProperties)(physicalDevice_, kOwnName, &count, nullptr), VK_SUCCESS);
  EXPECT_EQ(count, 0);
  EXPECT_EQ(LAYER(vkEnumerateDeviceExtensionProperties)(physicalDevice_, "VK_LAYER_other", &count, nullptr),
            VK_ERROR_LAYER_NOT_PRESENT);
}

#undef LAYER

}  // namespace
}  // namespace vkreel::test
