#include "capture_layer/trigger/program_windows.h"

#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

constinit std::atomic<uint32_t> latest[16] = {};
constinit std::atomic<size_t> surfaces = 0;

}  // namespace

std::vector<uint32_t> programWindows() {
  std::vector<uint32_t> windows(std::begin(latest), std::end(latest));
  std::erase(windows, 0);
  return windows;
}

void addWindowHooks(Hooks& hooks) {
  hooks.on<args::vkCreateXcbSurfaceKHR, args::vkCreateXlibSurfaceKHR>([](Call& call, auto& a) {
    latest[surfaces++ % std::size(latest)] = static_cast<uint32_t>(a.pCreateInfo->window);
    call.proceed();
  });
}

}  // namespace vkreel::layer
