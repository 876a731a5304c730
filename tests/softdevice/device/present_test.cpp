// Swapchains on headless, xcb and Xlib surfaces.
#include "tests/softdevice/device/harness/swapchain.h"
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

// Presents more frames of noise than there are images, and gives the last.
Words presentNoise(const Swapchain& swapchain, Gpu& gpu) {
  Words pixels;
  for (size_t frame = 0; frame <= swapchain.imageCount(); ++frame) {
    pixels = Random(frame).integers<uint32_t>(size_t{swapchain.extent().width} * swapchain.extent().height);
    for (uint32_t& pixel : pixels) pixel &= 0xffffff;
    swapchain.present(makeBuffer(gpu, pixels));
  }
  return pixels;
}

TEST(Presenting, AHeadlessSurfaceGivesItsImagesBack) {
  Gpu gpu(presentingTo(VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME));
  VkSurfaceKHR surface = makeHeadlessSurface(gpu);
  const Swapchain first(gpu, surface, kSize);
  EXPECT_NO_THROW(presentNoise(first, gpu));
  EXPECT_NO_THROW(presentNoise(Swapchain(gpu, surface, kSize, &first), gpu));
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
    const Swapchain first(gpu, surface, {});
    EXPECT_TRUE(comesToShow(presentNoise(first, gpu), kSize));
    constexpr VkExtent2D kLarger = {400, 301};
    XResizeWindow(display_.get(), window_, kLarger.width, kLarger.height);
    XSync(display_.get(), False);
    EXPECT_TRUE(comesToShow(presentNoise(Swapchain(gpu, surface, {}, &first), gpu), kLarger));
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
