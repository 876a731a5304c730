// A program that, like many games, exports its own C++ runtime, zstd and protobuf. A layer that binds to any of them
// works with a stranger's version, so each of these stand-ins ends the program if the capture layer calls it.
#include <dlfcn.h>
#include <link.h>

#include <cstdlib>
#include <cstring>
#include <new>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"

#define EXPORTED __attribute__((visibility("default")))

// Null unless there is a sanitizer, which has to supply the layer's operator new.
extern "C" [[gnu::weak]] void __sanitizer_print_stack_trace();  // NOLINT(bugprone-reserved-identifier)

namespace vkreel::programs {
namespace {

// The driver allocates through the program's runtime too, as it may.
void refuseCaptureLayer(void* caller) {
  dl_find_object object{};
  if (__sanitizer_print_stack_trace || _dl_find_object(caller, &object) != 0) return;
  const char* fileName = std::strrchr(object.dlfo_link_map->l_name, '/');
  require(fileName == nullptr || strcasestr(fileName, "vkreel") == nullptr, "the layer to use its own operator new");
}

int refuseProtobuf(dl_phdr_info* library, size_t, void*) {
  require(std::strstr(library->dlpi_name, "libprotobuf") == nullptr, "no second protobuf in the process");
  return 0;
}

void play() {
  setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);  // or the driver would call the stand-in zstd
  for (const char* symbol : {"ZSTD_compress2", "_Znwm", "__cxa_throw"}) {
    dl_find_object object{};
    require(_dl_find_object(dlsym(RTLD_DEFAULT, symbol), &object) == 0 && object.dlfo_link_map->l_name[0] == '\0',
            "the program's own symbols to come first");
  }
  const Gpu gpu;
  Screen screen(gpu);
  for (uint32_t seed = 0; seed < 3; ++seed) screen.showNoise(seed);
  dl_iterate_phdr(refuseProtobuf, nullptr);
}

const Scenarios kScenarios("processes", {{"x4_own_libraries", play}});

}  // namespace
}  // namespace vkreel::programs

EXPORTED void* operator new(size_t size) {
  vkreel::programs::refuseCaptureLayer(__builtin_return_address(0));
  return std::malloc(size);
}
EXPORTED void* operator new(size_t size, const std::nothrow_t&) noexcept { return std::malloc(size); }
EXPORTED void operator delete(void* memory) noexcept { std::free(memory); }
EXPORTED void operator delete(void* memory, size_t) noexcept { std::free(memory); }

#define STAND_IN(name, symbol)          \
  EXPORTED void name() __asm__(symbol); \
  void name() { vkreel::programs::require(false, "no call of the program's " symbol); }

STAND_IN(createContext, "ZSTD_createCCtx")
STAND_IN(setParameter, "ZSTD_CCtx_setParameter")
STAND_IN(compress, "ZSTD_compress")
STAND_IN(compress2, "ZSTD_compress2")
STAND_IN(compressStream2, "ZSTD_compressStream2")
STAND_IN(isError, "ZSTD_isError")
STAND_IN(verifyVersion, "_ZN6google8protobuf8internal13VerifyVersionEiiPKc")
STAND_IN(addGeneratedFile, "_ZN6google8protobuf14DescriptorPool24InternalAddGeneratedFileEPKvi")
