#include "softdevice/common/settings.h"

#include <sched.h>

#include <cstdlib>
#include <string>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

std::string variable(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? text : "";
}

double number(const char* name, double fallback, bool (*accept)(double), const char* expected) {
  const std::string text = variable(name);
  if (text.empty()) return fallback;
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !accept(value)) {
    throw Error(VK_ERROR_INITIALIZATION_FAILED, std::string(name) + " is '" + text + "' but must be " + expected);
  }
  return value;
}

int usableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::filesystem::path findCacheFolder() {
  if (const std::string chosen = variable("VKREEL_SOFT_CACHE"); !chosen.empty()) return chosen == "off" ? "" : chosen;
  if (const std::string root = variable("XDG_CACHE_HOME"); !root.empty()) return root + "/vkreel/routines";
  if (const std::string home = variable("HOME"); !home.empty()) return home + "/.cache/vkreel/routines";
  return {};
}

}  // namespace

int nativeLanes() {
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq")) {
    return 16;
  }
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") ? 8 : 4;
}

Settings Settings::fromEnvironment() {
  const auto isThreadCount = [](double n) { return n >= 1 && n <= 1024 && n == static_cast<int>(n); };
  const auto isLaneCount = [](double n) { return n == 4 || n == 8 || n == 16; };
  const auto isAmount = [](double n) { return n >= 0 && n <= 1e9; };
  return {
      .threads = static_cast<uint32_t>(number("VKREEL_SOFT_THREADS", usableCores(), isThreadCount, "1 to 1024")),
      .lanes = static_cast<int>(number("VKREEL_SOFT_LANES", nativeLanes(), isLaneCount, "4, 8 or 16")),
      .timeoutSeconds = number("VKREEL_SOFT_TIMEOUT", Settings().timeoutSeconds, isAmount, "a number of seconds"),
      .cacheFolder = findCacheFolder(),
      .memoryLimit = static_cast<uint64_t>(number("VKREEL_SOFT_MEMORY", 0, isAmount, "a number of MiB")) << 20,
  };
}

}  // namespace vkreel::soft
