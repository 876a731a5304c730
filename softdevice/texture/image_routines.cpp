#include "softdevice/texture/image_routines.h"

#include <bit>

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

// The mean of a pixel's samples, or its first if they are integers.
Texel resolvePixel(const ImageState& state, ImageOperands operands, uint32_t samples) {
  for (int i = 0; i <= ImageOperands::kLayer; ++i) operands.values[i] = toInt(operands.real(i));
  const ImageOperation fetch = {.kind = ImageOperation::kFetch, .isArrayed = 1};
  Texel sum = emitImageOperation(fetch, state, operands);
  if (formatInfo(state.view.format).isInteger()) return sum;
  for (uint32_t sample = 1; sample < samples; ++sample) {
    operands.values[ImageOperands::kSampleIndex] = Int(sample);
    const Texel texel = emitImageOperation(fetch, state, operands);
    for (int c = 0; c < 4; ++c) sum[c] = Float(sum[c]) + Float(texel[c]);
  }
  for (Value& component : sum) component = Float(component) * (1 / static_cast<float>(samples));
  return sum;
}

void emitBlit(ImageOperation operation, ImageState state, VkFormat destination, uint32_t samples) {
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
        samples > 1 ? resolvePixel(state, operands, samples) : emitImageOperation(operation, state, operands);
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
                               uint32_t samples) {
  constexpr uint8_t kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  const SamplerState sampler = {.magFilter = static_cast<uint8_t>(filter),
                                .minFilter = static_cast<uint8_t>(filter),
                                .addressMode = {kClamp, kClamp, kClamp},
                                .isUnnormalized = 1};
  const ImageOperation operation = {.dimensions = static_cast<uint8_t>(isVolume ? 3 : 2), .isArrayed = !isVolume};
  return find(target_.lanes, emitBlit, operation, ImageState{source, sampler}, destination, samples);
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
    int64_t lanes;
  };
  struct Remembered {
    Request request;
    EntryPoint entry;
  };
  // This runs for every vector of invocations, so recent answers are kept where no lock is needed.
  thread_local std::array<Remembered, 61> recent{};
  const Request request = {routines->serial_, operation, {image->state, sampler->state}, lanes};
  const std::string_view bytes(reinterpret_cast<const char*>(&request), sizeof request);
  Remembered& slot = recent[std::hash<std::string_view>()(bytes) % recent.size()];
  if (bytes == std::string_view(reinterpret_cast<const char*>(&slot.request), sizeof request)) return slot.entry;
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
