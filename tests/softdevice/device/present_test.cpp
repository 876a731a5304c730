// Swapchains on headless, xcb and Xlib surfaces.
#include "tests/softdevice/device/harness/resources.h"
#include "tests/support/display_server.h"

// After googletest, whose names Xlib's macros would replace.
#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

#include <thread>

namespace vkreel::test {
namespace {

constexpr VkExtent2D kSize = {67, 41};

GpuOptions presentingTo(const char* surfaceExtension) {
  GpuOptions options = driverUnderTest();
  options.instanceExtensions = {VK_KHR_SURFACE_EXTENSION_NAME, surfaceExtension};
  options.deviceExtensions = {VK_KHR_SWAPCHAIN_EXTENSION_NAME};
  return options;
}

template <typename Info>
VkSurfaceKHR makeSurface(Gpu& gpu, const char* function, const Info& info) {
  using Create = VkResult (*)(VkInstance, const Info*, const VkAllocationCallbacks*, VkSurfaceKHR*);
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(reinterpret_cast<Create>(vkGetInstanceProcAddr(gpu.instance(), function))(gpu.instance(), &info, nullptr,
                                                                                  &surface));
  gpu.atEnd([instance = gpu.instance(), surface] { vkDestroySurfaceKHR(instance, surface, nullptr); });
  return surface;
}

class Swapchain {
 public:
  Swapchain(Gpu& gpu, VkSurfaceKHR surface, const Swapchain* old = nullptr) : gpu_(gpu) {
    VkBool32 supported = VK_FALSE;
    check(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physicalDevice(), 0, surface, &supported));
    EXPECT_TRUE(supported);
    VkSurfaceCapabilitiesKHR capabilities{};
    check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physicalDevice(), surface, &capabilities));
    extent_ = capabilities.currentExtent.width == UINT32_MAX ? kSize : capabilities.currentExtent;
    const VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                        .surface = surface,
                                        .minImageCount = capabilities.minImageCount,
                                        .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                        .imageExtent = extent_,
                                        .imageArrayLayers = 1,
                                        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                        .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                        .oldSwapchain = old ? old->handle_ : VK_NULL_HANDLE};
    check(vkCreateSwapchainKHR(gpu.device(), &info, nullptr, &handle_));
    gpu.own(handle_, vkDestroySwapchainKHR);
    uint32_t count = 0;
    check(vkGetSwapchainImagesKHR(gpu.device(), handle_, &count, nullptr));
    images_.resize(count);
    check(vkGetSwapchainImagesKHR(gpu.device(), handle_, &count, images_.data()));
  }

  // Presents more frames of noise than there are images, expects each to succeed, and gives the last.
  Words presentNoise() {
    Words pixels;
    for (size_t frame = 0; frame <= images_.size(); ++frame) {
      pixels = Random(frame).integers<uint32_t>(size_t{extent_.width} * extent_.height);
      for (uint32_t& pixel : pixels) pixel &= 0xffffff;
      EXPECT_EQ(present(makeBuffer(gpu_, pixels)), VK_SUCCESS) << "frame " << frame;
    }
    check(vkDeviceWaitIdle(gpu_.device()));
    return pixels;
  }

 private:
  VkResult present(const Buffer& pixels) {
    VkSemaphore acquired = gpu_.create(VkSemaphoreCreateInfo{});
    VkSemaphore drawn = gpu_.create(VkSemaphoreCreateInfo{});
    uint32_t index = 0;
    check(vkAcquireNextImageKHR(gpu_.device(), handle_, UINT64_MAX, acquired, VK_NULL_HANDLE, &index));
    VkCommandBuffer copy = gpu_.record([&](VkCommandBuffer commands) {
      const VkImageSubresourceRange range = ImageShape{}.everything();
      const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                     .imageExtent = {extent_.width, extent_.height, 1}};
      changeLayout(commands, images_.at(index), range, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
      vkCmdCopyBufferToImage(commands, pixels.handle, images_[index], kGeneral, 1, &region);
      changeLayout(commands, images_[index], range, kGeneral, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    });
    check(gpu_.submit(copy, VK_NULL_HANDLE, acquired, drawn));
    const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, &drawn, 1, &handle_, &index};
    return vkQueuePresentKHR(gpu_.queue(), &info);
  }

  Gpu& gpu_;
  VkExtent2D extent_{};
  VkSwapchainKHR handle_ = VK_NULL_HANDLE;
  std::vector<VkImage> images_;
};

TEST(Presenting, AHeadlessSurfaceGivesItsImagesBack) {
  Gpu gpu(presentingTo(VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME));
  VkSurfaceKHR surface =
      makeSurface(gpu, "vkCreateHeadlessSurfaceEXT",
                  VkHeadlessSurfaceCreateInfoEXT{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
  Swapchain first(gpu, surface);
  first.presentNoise();
  Swapchain(gpu, surface, &first).presentNoise();
}

class Windows : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(display_);
    window_ = XCreateSimpleWindow(display_.get(), DefaultRootWindow(display_.get()), 0, 0, kSize.width, kSize.height, 0,
                                  0, 0);
    XMapWindow(display_.get(), window_);
    XSync(display_.get(), False);
  }

  Words shown(VkExtent2D size) const {
    XImage* image = XGetImage(display_.get(), window_, 0, 0, size.width, size.height, AllPlanes, ZPixmap);
    Words pixels;
    for (int y = 0; y < image->height; ++y) {
      for (int x = 0; x < image->width; ++x) pixels.push_back(XGetPixel(image, x, y) & 0xffffff);
    }
    XDestroyImage(image);
    return pixels;
  }

  // Vulkan 1.1 has no way to wait until a frame is on the screen.
  testing::AssertionResult comesToShow(const Words& pixels, VkExtent2D size) const {
    for (int tries = 0; tries < 500 && shown(size) != pixels; ++tries)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    return sameWords(shown(size), pixels);
  }

  void expectFramesShownBeforeAndAfterResizing(Gpu& gpu, VkSurfaceKHR surface) {
    Swapchain first(gpu, surface);
    EXPECT_TRUE(comesToShow(first.presentNoise(), kSize));
    constexpr VkExtent2D kLarger = {400, 301};
    XResizeWindow(display_.get(), window_, kLarger.width, kLarger.height);
    XSync(display_.get(), False);
    EXPECT_TRUE(comesToShow(Swapchain(gpu, surface, &first).presentNoise(), kLarger));
  }

  DisplayServer server_{DisplayServer::Kind::kXvfb};
  std::unique_ptr<Display, int (*)(Display*)> display_{
      XOpenDisplay(server_.environment().at("DISPLAY").value_or("").c_str()), XCloseDisplay};
  Window window_ = 0;
};

TEST_F(Windows, Xcb) {
  Gpu gpu(presentingTo(VK_KHR_XCB_SURFACE_EXTENSION_NAME));
  const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                       XGetXCBConnection(display_.get()), static_cast<xcb_window_t>(window_)};
  expectFramesShownBeforeAndAfterResizing(gpu, makeSurface(gpu, "vkCreateXcbSurfaceKHR", info));
}

TEST_F(Windows, Xlib) {
  Gpu gpu(presentingTo(VK_KHR_XLIB_SURFACE_EXTENSION_NAME));
  const VkXlibSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display_.get(),
                                        window_};
  expectFramesShownBeforeAndAfterResizing(gpu, makeSurface(gpu, "vkCreateXlibSurfaceKHR", info));
}

}  // namespace
}  // namespace vkreel::test
