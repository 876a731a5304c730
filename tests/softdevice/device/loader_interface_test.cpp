// The driver as the loader sees it: LoaderDriverInterface.md in Vulkan-Loader. The tests take the loader's place.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <vulkan/vk_icd.h>

#include <vector>

#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

#define DRIVER(name) reinterpret_cast<PFN_##name>(instanceProcAddr_(instance_, #name))

class LoaderInterface : public testing::Test {
 protected:
  ~LoaderInterface() override {
    if (device_) DRIVER(vkDestroyDevice)(device_, nullptr);
    if (instance_) DRIVER(vkDestroyInstance)(instance_, nullptr);
  }

  template <class Function>
  static Function exported(const char* name) {
    static void* const library = ::dlopen(builtFile("lib/libvkreel_softdevice.so").c_str(), RTLD_NOW);
    return reinterpret_cast<Function>(::dlsym(library, name));
  }

  void createInstance(uint32_t version) {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = version};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    ASSERT_EQ(DRIVER(vkCreateInstance)(&info, nullptr, &instance_), VK_SUCCESS);
    uint32_t count = 1;
    ASSERT_EQ(DRIVER(vkEnumeratePhysicalDevices)(instance_, &count, &physicalDevice_), VK_SUCCESS);
  }

  void createDevice(const std::vector<const char*>& extensions, const void* features = nullptr) {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = features,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
    ASSERT_EQ(DRIVER(vkCreateDevice)(physicalDevice_, &info, nullptr, &device_), VK_SUCCESS);
  }

  bool deviceHas(const char* name) const { return DRIVER(vkGetDeviceProcAddr)(device_, name) != nullptr; }

  PFN_vk_icdGetInstanceProcAddr instanceProcAddr_ =
      exported<PFN_vk_icdGetInstanceProcAddr>("vk_icdGetInstanceProcAddr");
  VkInstance instance_ = VK_NULL_HANDLE;
  VkPhysicalDevice physicalDevice_ = VK_NULL_HANDLE;
  VkDevice device_ = VK_NULL_HANDLE;
};

TEST_F(LoaderInterface, AgreesOnVersion5AndRefusesALoaderForVulkan10) {
  const auto negotiate =
      exported<PFN_vk_icdNegotiateLoaderICDInterfaceVersion>("vk_icdNegotiateLoaderICDInterfaceVersion");
  for (uint32_t version : {5U, 7U, 99U}) {
    EXPECT_EQ(negotiate(&version), VK_SUCCESS);
    EXPECT_EQ(version, 5);
  }
  uint32_t old = 4;
  EXPECT_EQ(negotiate(&old), VK_ERROR_INCOMPATIBLE_DRIVER);
}

TEST_F(LoaderInterface, TakesAnyApiVersionAndClaimsNoConformance) {
  createInstance(VK_MAKE_API_VERSION(0, 1, 99, 0));
  VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES,
                                          .conformanceVersion = {9, 9, 9, 9}};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
  DRIVER(vkGetPhysicalDeviceProperties2)(physicalDevice_, &properties);
  const VkConformanceVersion& version = driver.conformanceVersion;
  EXPECT_EQ(version.major + version.minor + version.subminor + version.patch, 0);
}

TEST_F(LoaderInterface, PhysicalDeviceLookUpGoesByTheFirstParameter) {
  createInstance(VK_API_VERSION_1_1);
  const auto find = exported<PFN_vk_icdGetPhysicalDeviceProcAddr>("vk_icdGetPhysicalDeviceProcAddr");
  for (const char* name : {"vkGetPhysicalDeviceFeatures2KHR", "vkCreateDevice", "vkEnumerateDeviceExtensionProperties"})
    EXPECT_NE(find(instance_, name), nullptr) << name;
  for (const char* name : {"vkCreateInstance", "vkEnumeratePhysicalDevices", "vkCmdDraw", "vkGetPhysicalDeviceNothing"})
    EXPECT_EQ(find(instance_, name), nullptr) << name;
}

// Layers hand these answers on, and programs tell by them what they have.
TEST_F(LoaderInterface, DeviceLookUpGivesOnlyDeviceCommandsThatAreEnabled) {
  createInstance(VK_API_VERSION_1_1);
  createDevice({VK_EXT_MULTI_DRAW_EXTENSION_NAME, VK_EXT_SHADER_OBJECT_EXTENSION_NAME});
  for (const char* name : {"vkGetDeviceProcAddr", "vkCmdDraw", "vkCmdDrawMultiEXT", "vkCmdSetCullModeEXT"})
    EXPECT_TRUE(deviceHas(name)) << name;
  for (const char* name : {"vkCreateInstance", "vkGetInstanceProcAddr", "vkDestroyInstance", "vkCreateDevice",
                           "vkCreateSwapchainKHR", "vkCmdDrawMeshTasksEXT", "vkTrimCommandPoolKHR"})
    EXPECT_FALSE(deviceHas(name)) << name;
}

TEST_F(LoaderInterface, Maintenance5HidesTheCommandsOfLaterVersions) {
  createInstance(VK_API_VERSION_1_3);
  const VkPhysicalDeviceMaintenance5Features features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES, nullptr,
                                                      VK_TRUE};
  createDevice({VK_KHR_MAINTENANCE_5_EXTENSION_NAME}, &features);
  EXPECT_TRUE(deviceHas("vkCmdBeginRendering"));
  EXPECT_TRUE(deviceHas("vkCmdBindIndexBuffer2KHR"));
  EXPECT_FALSE(deviceHas("vkCmdBindIndexBuffer2"));
}

TEST_F(LoaderInterface, DispatchableObjectsStartWithTheLoadersMagic) {
  createInstance(VK_API_VERSION_1_1);
  createDevice({});
  VkQueue queue = VK_NULL_HANDLE;
  DRIVER(vkGetDeviceQueue)(device_, 0, 0, &queue);
  const VkCommandPoolCreateInfo poolInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
  VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
  ASSERT_EQ(DRIVER(vkCreateCommandPool)(device_, &poolInfo, nullptr, &info.commandPool), VK_SUCCESS);
  VkCommandBuffer commands = VK_NULL_HANDLE;
  ASSERT_EQ(DRIVER(vkAllocateCommandBuffers)(device_, &info, &commands), VK_SUCCESS);
  for (void* object : std::initializer_list<void*>{instance_, physicalDevice_, device_, queue, commands})
    EXPECT_TRUE(valid_loader_magic_value(object));
  DRIVER(vkDestroyCommandPool)(device_, info.commandPool, nullptr);
}

TEST_F(LoaderInterface, AGroupKeepsItsChain) {
  createInstance(VK_API_VERSION_1_1);
  VkBaseOutStructure unknown{VK_STRUCTURE_TYPE_MAX_ENUM};
  VkPhysicalDeviceGroupProperties group{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES, &unknown};
  uint32_t count = 1;
  ASSERT_EQ(DRIVER(vkEnumeratePhysicalDeviceGroups)(instance_, &count, &group), VK_SUCCESS);
  EXPECT_EQ(group.pNext, &unknown);
  EXPECT_EQ(group.physicalDeviceCount, 1);
  EXPECT_EQ(group.physicalDevices[0], physicalDevice_);
}

// Beside another driver, a program can have a kind of surface that this one does not make.
TEST_F(LoaderInterface, ASurfaceOfTheLoadersOwnIsNotSupported) {
  createInstance(VK_API_VERSION_1_1);
  VkIcdSurfaceDisplay display{{VK_ICD_WSI_PLATFORM_DISPLAY}};
  const auto surface = reinterpret_cast<VkSurfaceKHR>(&display);
  VkBool32 isSupported = VK_TRUE;
  EXPECT_EQ(DRIVER(vkGetPhysicalDeviceSurfaceSupportKHR)(physicalDevice_, 0, surface, &isSupported), VK_SUCCESS);
  EXPECT_FALSE(isSupported);
  VkSurfaceCapabilitiesKHR capabilities{};
  EXPECT_EQ(DRIVER(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(physicalDevice_, surface, &capabilities),
            VK_ERROR_SURFACE_LOST_KHR);
}

#undef DRIVER

}  // namespace
}  // namespace vkreel::test
