#include "softdevice/texture/image_routines.h"

#include <bit>
#include <cstring>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

using namespace jit;

// An operation that is called gets its operands and then its mask in memory, and leaves its result over the first four.
Pointer operandSlot(Pointer memory, int index) { return memory + index * lanes() * 4; }

void emitCalledOperation(ImageOperation operation, ImageState state) {
  const Pointer memory = argument(2);
  ImageOperands operands;
  for (int i = 0; i < ImageOperands::kCount; ++i) operands.values[i] = load(varying(kInt), operandSlot(memory, i));
  operands.mask = Int(load(varying(kInt), operandSlot(memory, ImageOperands::kCount))) != 0;
  operands.image = argument(0);
  operands.sampler = argument(1);
  const Texel result = emitImageOperation(operation, state, operands);
  for (int c = 0; c < 4; ++c) store(operandSlot(memory, c), spread(result[c]));
}

void emitPack(VkFormat format) {
  Texel texel;
  for (int c = 0; c < 4; ++c) texel[c] = load(kInt, argument(0) + c * 4);
  const TexelWords words = encodeTexel(formatInfo(format), texel);
  for (int i = 0; i < 4; ++i) store(argument(1) + i * 4, words[i]);
}

// Integers have no mean, and give their first sample instead. Only depth and stencil have a least and a greatest.
Texel resolvePixel(const ImageState& state, ImageOperands operands, Resolve resolve) {
  for (int i = 0; i <= ImageOperands::kLayer; ++i) operands.values[i] = toInt(operands.real(i));
  const ImageOperation fetch = {.kind = ImageOperation::kFetch, .isArrayed = 1};
  const bool averages = resolve.mode == VK_RESOLVE_MODE_AVERAGE_BIT;
  Texel total = emitImageOperation(fetch, state, operands);
  if (resolve.mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT || (averages && formatInfo(state.view.format).isInteger()))
    return total;
  for (uint32_t sample = 1; sample < resolve.samples; ++sample) {
    operands.values[ImageOperands::kSampleIndex] = Int(sample);
    const Texel texel = emitImageOperation(fetch, state, operands);
    for (int c = 0; c < 4 && averages; ++c) total[c] = Float(total[c]) + Float(texel[c]);
    // Depths are never negative, so their bits order as they do.
    if (!averages)
      total[0] =
          select((Int(texel[0]) < Int(total[0])) ^ (resolve.mode == VK_RESOLVE_MODE_MAX_BIT), texel[0], total[0]);
  }
  for (int c = 0; c < 4 && averages; ++c) total[c] = Float(total[c]) * (1 / static_cast<float>(resolve.samples));
  return total;
}

void emitBlit(ImageOperation operation, ImageState state, VkFormat destination, Resolve resolve) {
  const FormatInfo& format = formatInfo(destination);
  const Pointer row = argument(1);
  const Int width = read(row, &BlitRow::width);
  forRange(0, width, lanes(), [&](Int first) {
    const Int x = first + laneIndex();
    ImageOperands operands;
    operands.image = argument(0);
    operands.sampler = argument(2);
    operands.mask = x < width;
    for (int axis = 0; axis < 3; ++axis) operands.values[axis] = read(row, &BlitRow::start, axis);
    operands.values[0] = operands.real(0) + (toFloat(x) + 0.5F) * read(row, &BlitRow::step);
    operands.values[ImageOperands::kLayer] = read(row, &BlitRow::layer);
    const Texel texel =
        resolve.samples > 1 ? resolvePixel(state, operands, resolve) : emitImageOperation(operation, state, operands);
    storeTexel(format, read(row, &BlitRow::destination), x * format.bytes, encodeTexel(format, texel), operands.mask);
  });
}

}  // namespace

template <class... State>
EntryPoint ImageRoutines::find(int lanes, void (*emit)(State...), State... state) {
  std::string key;
  appendKey(key, emit);
  appendKey(key, lanes);
  (appendKey(key, state), ...);
  const auto make = [&] {
    return std::make_shared<Routine>(Target{lanes, target_.vectorLanes, target_.cacheFolder}, [=] { emit(state...); });
  };
  return cache_.find(key, make).entry();
}

PackedTexel ImageRoutines::pack(VkFormat format, const void* value) {
  PackedTexel words = {};
  find(target_.lanes, emitPack, format)(value, words.data(), nullptr, nullptr);
  return words;
}

EntryPoint ImageRoutines::blit(const ViewState& source, VkFormat destination, VkFilter filter, bool isVolume,
                               Resolve resolve) {
  constexpr uint8_t kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  const SamplerState sampler = {.magFilter = static_cast<uint8_t>(filter),
                                .minFilter = static_cast<uint8_t>(filter),
                                .addressMode = {kClamp, kClamp, kClamp},
                                .isUnnormalized = 1};
  const ImageOperation operation = {.dimensions = static_cast<uint8_t>(isVolume ? 3 : 2), .isArrayed = !isVolume};
  return find(target_.lanes, emitBlit, operation, ImageState{source, sampler}, destination, resolve);
}

Texel ImageRoutines::emitCall(Pointer lookUp, Pointer routines, const ImageOperation& operation,
                              const ImageOperands& operands) {
  const Pointer memory = stackBytes((ImageOperands::kCount + 1) * lanes() * 4);
  for (int i = 0; i < ImageOperands::kCount; ++i) store(operandSlot(memory, i), spread(operands.values[i]));
  store(operandSlot(memory, ImageOperands::kCount), resize(spread(operands.mask), 32));
  const auto [low, high] = std::bit_cast<std::array<uint32_t, 2>>(operation);
  const Int bits = resize(Int(low), 64) | resize(Int(high), 64) << 32;
  const Pointer routine = call(lookUp, {routines, operands.image, operands.sampler, bits, Int(lanes())});
  call(routine, {operands.image, operands.sampler, memory});
  Texel result;
  for (int c = 0; c < 4; ++c) result[c] = load(varying(kInt), operandSlot(memory, c));
  return result;
}

EntryPoint ImageRoutines::lookUp(ImageRoutines* routines, const ImageDescriptor* image,
                                 const SamplerDescriptor* sampler, uint64_t operation, int32_t lanes) noexcept {
  struct Request {
    uint64_t owner;
    uint64_t operation;
    ImageState state;
    int32_t lanes;
  };
  static_assert(std::has_unique_object_representations_v<Request>);
  struct Remembered {
    Request request;
    EntryPoint entry;
  };
  // This runs for every vector of invocations, so recent answers are kept where no lock is needed.
  thread_local std::array<Remembered, 64> recent{};
  const Request request = {routines->serial_, operation, {image->state, sampler->state}, lanes};
  uint64_t hash = 0;
  for (const uint64_t word : std::bit_cast<std::array<uint64_t, sizeof request / 8>>(request))
    hash = (hash + word) * 0x9e3779b97f4a7c15;
  Remembered& slot = recent[hash >> 58];
  if (std::memcmp(&request, &slot.request, sizeof request) == 0) return slot.entry;
  try {
    slot = {request,
            routines->find(lanes, emitCalledOperation, std::bit_cast<ImageOperation>(operation), request.state)};
    return slot.entry;
  } catch (const std::exception& failure) {
    report(std::string("an image instruction was skipped: ") + failure.what());  // JIT code cannot be unwound
    return [](const void*, const void*, const void*, const void*) {};
  }
}

}  // namespace vkreel::soft
