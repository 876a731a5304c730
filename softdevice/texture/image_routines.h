// Small routines that the whole device shares, each compiled when it is first needed.
#pragma once

#include <array>
#include <atomic>

#include "softdevice/shader/jit/routine.h"
#include "softdevice/texture/image_operation.h"

namespace vkreel::soft {

using PackedTexel = std::array<uint32_t, 4>;

// One row of a blit or a resolve. Source coordinates are in texels.
struct BlitRow {
  uint8_t* destination = nullptr;
  int32_t width = 0;
  float start[3] = {};  // under the left edge of the first texel
  float step = 0;
  float layer = 0;
};

struct Resolve {
  uint32_t samples = 1;
  VkResolveModeFlagBits mode = VK_RESOLVE_MODE_AVERAGE_BIT;
};

class ImageRoutines {
 public:
  explicit ImageRoutines(jit::Target target) : target_(std::move(target)) {}

  // `value` is four floats or integers, as the format needs.
  PackedTexel pack(VkFormat format, const void* value);

  // Takes an ImageDescriptor, a BlitRow and kNullSampler. Resolves if there are several samples.
  jit::EntryPoint blit(const ViewState& source, VkFormat destination, VkFilter filter, bool isVolume, Resolve resolve);

  // Emits an image operation whose view and sampler are not known yet, as a call to a routine that is looked up when
  // it runs. `routines` points to the ImageRoutines, and `lookUp` to its function of that name.
  static Texel emitCall(jit::Pointer lookUp, jit::Pointer routines, const ImageOperation& operation,
                        const ImageOperands& operands);
  static jit::EntryPoint lookUp(ImageRoutines* routines, const ImageDescriptor* image, const SamplerDescriptor* sampler,
                                uint64_t operation, int32_t lanes) noexcept;

 private:
  template <class... State>
  jit::EntryPoint find(int lanes, void (*emit)(State...), State... state);

  static inline std::atomic<uint64_t> instances_ = 0;
  uint64_t serial_ = ++instances_;  // unlike an address, never used again
  jit::Target target_;
  jit::RoutineCache cache_;
};

}  // namespace vkreel::soft
