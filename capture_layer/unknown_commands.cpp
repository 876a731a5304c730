#include "capture_layer/unknown_commands.h"

#include <atomic>

#include "capture_layer/recorder.h"

// The signatures are unknown, so the stubs have to leave every register and the stack as they are.
#define VKREEL_STUB_COUNT 256
#define VKREEL_STUB_SIZE 32
#define VKREEL_TEXT(value) #value
#define VKREEL_EXPANDED_TEXT(value) VKREEL_TEXT(value)

extern "C" {
[[gnu::used]] constinit PFN_vkVoidFunction vkreelStubTargets[VKREEL_STUB_COUNT] = {};
[[gnu::used]] constinit std::atomic<uint8_t> vkreelStubWasCalled[VKREEL_STUB_COUNT] = {};
[[gnu::visibility("hidden")]] extern char vkreelStubs[];
}

// clang-format off
asm(".pushsection .text\n"
    ".balign " VKREEL_EXPANDED_TEXT(VKREEL_STUB_SIZE) "\n"
    "vkreelStubs:\n"
    ".set vkreelStubIndex, 0\n"
    ".rept " VKREEL_EXPANDED_TEXT(VKREEL_STUB_COUNT) "\n"
#ifdef __i386__
    // All arguments are on the stack, so eax is free to hold the stub's own address.
    "  endbr32\n"
    "  call 1f\n"
    "1:pop %eax\n"
    "  movb $1, vkreelStubWasCalled + vkreelStubIndex - 1b(%eax)\n"
    "  jmp *vkreelStubTargets + 4 * vkreelStubIndex - 1b(%eax)\n"
#else
    "  endbr64\n"
    "  movb $1, vkreelStubWasCalled + vkreelStubIndex(%rip)\n"
    "  jmp *vkreelStubTargets + 8 * vkreelStubIndex(%rip)\n"
#endif
    "  .balign " VKREEL_EXPANDED_TEXT(VKREEL_STUB_SIZE) "\n"
    "  .set vkreelStubIndex, vkreelStubIndex + 1\n"
    ".endr\n"
    ".popsection\n");
// clang-format on

namespace vkreel::layer {
namespace {

constinit std::mutex stubMutex;
constinit const std::string* stubNames[VKREEL_STUB_COUNT] = {};
constinit std::atomic<size_t> stubsInUse = 0;

}  // namespace

PFN_vkVoidFunction watchUnknownCommand(Recorder& recorder, const char* name, PFN_vkVoidFunction function) {
  const std::scoped_lock lock(stubMutex);
  size_t stub = 0;
  while (stub < stubsInUse && (vkreelStubTargets[stub] != function || *stubNames[stub] != name)) ++stub;
  if (stub == VKREEL_STUB_COUNT) {
    recorder.warn("the program looks up the unknown command " + std::string(name) + "; its calls are not in the trace");
    return function;
  }
  if (stub == stubsInUse) {
    vkreelStubTargets[stub] = function;
    stubNames[stub] = new std::string(name);
    ++stubsInUse;
  }
  return reinterpret_cast<PFN_vkVoidFunction>(vkreelStubs + stub * VKREEL_STUB_SIZE);
}

void reportUnknownCommands(Recorder& recorder) {
  for (size_t stub = 0, count = stubsInUse; stub < count; ++stub) {
    if (vkreelStubWasCalled[stub].exchange(0) != 0) {
      recorder.warn("the program calls the unknown command " + *stubNames[stub] + ", which is not in the trace");
    }
  }
}

std::mutex& unknownCommandsMutex() { return stubMutex; }

}  // namespace vkreel::layer
