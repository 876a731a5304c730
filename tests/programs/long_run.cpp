// A program to cut frames out of. Each frame builds on the last, so a wrong start shows in every picture.
#include <unistd.h>
#include <xcb/xcb.h>

#include <csignal>
#include <cstdio>

#include "capture_layer/include/vkreel_capture.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"

// Last, because it needs the window system's header first.
#include <vulkan/vulkan_xcb.h>

namespace vkreel::programs {
namespace {

constexpr uint32_t kFrames = 8;

volatile std::sig_atomic_t isStopped = 0;

// The words go round between a buffer and an image. `goesOn` is told how many frames there have been.
void accumulate(const Gpu& gpu, const std::function<bool(uint32_t)>& goesOn) {
  Screen screen(gpu);
  Words expected = noise(1);
  Buffer words(gpu, kDeviceWrites, expected);
  const Image image(gpu, imageInfo());
  Timeline timeline(gpu);
  const Owned<VkEvent> unused = createEvent(gpu);
  run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, words, image); });
  // Each is made in one frame, and used and destroyed in the next.
  auto scrambler = std::make_unique<Scrambler>(gpu, words);
  for (uint32_t frame = 1; goesOn(frame - 1); ++frame) {
    const auto record = [&](VkCommandBuffer commands) {
      copyFromImage(commands, image, words);
      barrier(commands);
      scrambler->record(commands, {.key = frame});
      barrier(commands);
      copyToImage(commands, words, image);
    };
    run(gpu, record, timeline.signalling(frame));
    timeline.wait(frame);
    scrambler = std::make_unique<Scrambler>(gpu, words);
    Scrambler::predict(expected, {.key = frame});
    screen.show(expected, words);
  }
}

bool untilTerminated(uint32_t frames) {
  if (frames == 0) std::signal(SIGTERM, [](int) { isStopped = 1; });
  if (frames == 3) std::puts("running");
  ::usleep(5000);
  return isStopped == 0;
}

void askForCapture() {
  const Gpu gpu;
  accumulate(gpu, [&](uint32_t frames) {
    if (frames == 3) std::printf("asked %u\n", vkreelCapture(vkGetDeviceProcAddr, gpu, 2));
    if (frames == 4) std::printf("asked %u\n", vkreelCapture(vkGetDeviceProcAddr, gpu, 0));
    return frames < kFrames;
  });
}

void withIdleChild() {
  accumulate(Gpu(), [](uint32_t frames) {
    if (frames != 1) return untilTerminated(frames);
    const pid_t child = ::fork();
    if (child == 0) ::_exit(static_cast<int>(::sleep(120)));
    std::printf("child %d\n", child);
    return true;
  });
}

void stall() {
  accumulate(Gpu(), [](uint32_t frames) {
    untilTerminated(frames);
    return frames < 3 || ::pause() == 0;
  });
}

xcb_window_t openWindow(xcb_connection_t* connection, const char* name) {
  const xcb_screen_t* screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
  const xcb_window_t window = xcb_generate_id(connection);
  const uint32_t events = XCB_EVENT_MASK_KEY_PRESS;
  xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, kSheetSide, kSheetSide, 0,
                    XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, XCB_CW_EVENT_MASK, &events);
  require(!xcb_request_check(connection, xcb_map_window_checked(connection, window)), "a window");
  std::printf("%s %u\n", name, window);
  return window;
}

// A second connection stands for another program. Each says when it gets a key.
void withWindows() {
  const Owned<xcb_connection_t*> own(xcb_connect(nullptr, nullptr), xcb_disconnect);
  const Owned<xcb_connection_t*> other(xcb_connect(nullptr, nullptr), xcb_disconnect);
  require(xcb_connection_has_error(own) == 0 && xcb_connection_has_error(other) == 0, "an X server");
  openWindow(other, "other window");
  const Gpu gpu({.instanceExtensions = {VK_KHR_XCB_SURFACE_EXTENSION_NAME, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME}});
  const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, own,
                                       openWindow(own, "own window")};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateXcbSurfaceKHR(gpu.instance(), &info, nullptr, &surface));
  const Owned<VkSurfaceKHR> owned = ownSurface(gpu.instance(), surface);
  accumulate(gpu, [&](uint32_t frames) {
    for (const auto& [connection, name] : {std::pair(own.get(), "own"), {other.get(), "other"}}) {
      while (xcb_generic_event_t* event = xcb_poll_for_event(connection)) {
        if (event->response_type == XCB_KEY_PRESS) std::printf("key in %s\n", name);
        std::free(event);
      }
    }
    return untilTerminated(frames);
  });
}

const Scenarios kScenarios("run",
                           {{"eight", [] { accumulate(Gpu(), [](uint32_t frames) { return frames < kFrames; }); }},
                            {"endless", [] { accumulate(Gpu(), untilTerminated); }},
                            {"asking", askForCapture},
                            {"forking", withIdleChild},
                            {"stalling", stall},
                            {"windows", withWindows}});

}  // namespace
}  // namespace vkreel::programs
