// Replays a stream of records on the software device, through the Vulkan loader as `vkreel replay` does.

#include <dlfcn.h>

#include <cstdio>

#include "replayer/environment/environment.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/playback/patience.h"
#include "replayer/playback/replay.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/mutation/stream_mutator.h"
#include "tests/fuzz/trace_files.h"

using namespace vkreel;
using namespace vkreel::fuzz;

int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  useOnlySoftDevice();
  useNoLayers();
  // A trace may rightly take minutes and gigabytes. With these, running out of either is a finding.
  setVariable("VKREEL_SOFT_TIMEOUT", "0.5");
  setVariable("VKREEL_SOFT_MEMORY", "256");
  playback::waitLimits = {.full = 8'000'000'000, .brief = 1'000'000'000};
  // libFuzzer takes coverage only from what is loaded when it starts.
  if (::dlopen(pathForLoader("lib/libvkreel_softdevice.so").c_str(), RTLD_NOW)) return 0;
  std::fprintf(stderr, "%s\n", ::dlerror());
  std::exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string path = writeStream(asText({data, size}));
  if (attempt([&] { replay(path, {.device = "soft", .onWarning = noteOutcome}); })) noteOutcome("it plays");
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
  Dice dice(seed);
  return replaceInput(data, size, maxSize, mutateStream(asText({data, size}), dice));
}
