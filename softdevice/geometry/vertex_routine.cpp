#include "softdevice/geometry/vertex_routine.h"

#include "softdevice/shader/translator.h"

namespace vkreel::soft {
namespace {

using namespace jit;

Texel fetchAttribute(Pointer stream, const FormatInfo& format, Int index, Bool running) {
  const Bool exists = running & below(index, read(stream, &VertexStream::count));
  return decodeTexel(format, loadTexel(format, read(stream, &VertexStream::data),
                                       index * read(stream, &VertexStream::stride), exists));
}

}  // namespace

void emitVertexRoutine(const Shader* shader, const VertexState& state, std::span<const ImageState> images) {
  const Pointer constants = argument(0);
  const Pointer batch = argument(1);
  const Int count = read(batch, &VertexBatch::count);
  forRange(0, count, lanes(), [&](Int first) {
    const Bool running = first + laneIndex() < count;
    const Int vertexIndex(loadConstant(varying(kInt), read(batch, &VertexBatch::vertexIndices) + first * 4));
    const Int instanceIndex(loadConstant(varying(kInt), read(batch, &VertexBatch::instanceIndices) + first * 4));

    std::map<uint32_t, Texel> attributes;
    StageContext context = {.imageStates = images, .running = running, .live = running};
    atEntry([&] { context.bindings = address(constants, &VertexConstants::bindings); });
    context.input = [&](const InterfaceSlot& slot) -> Value {
      switch (slot.varying.builtIn) {
        case Varying::kUser:
          break;
        case spv::BuiltInVertexIndex:
          return vertexIndex;
        case spv::BuiltInInstanceIndex:
          return instanceIndex;
        case spv::BuiltInBaseVertex:
          return read(constants, &VertexConstants::baseVertex);
        case spv::BuiltInBaseInstance:
          return read(constants, &VertexConstants::baseInstance);
        case spv::BuiltInDrawIndex:
          return read(constants, &VertexConstants::drawIndex);
        case spv::BuiltInViewIndex:
          return read(constants, &VertexConstants::viewIndex);
        default:
          return Int(0);
      }
      const uint32_t location = slot.varying.index / 4;
      if (!attributes.contains(location)) {
        const Pointer stream = read(constants, &VertexConstants::streams) + location * uint32_t{sizeof(VertexStream)};
        const Int index = (state.perInstance >> location & 1) != 0 ? instanceIndex : vertexIndex;
        attributes[location] = fetchAttribute(stream, formatInfo(state.formats[location]), index, running);
      }
      return attributes[location][slot.varying.index % 4];
    };
    const Translator translated(*shader, context);

    const Int inGroup = first & (kVertexGroup - 1);
    const Pointer output = read(batch, &VertexBatch::output) + ((first - inGroup) * state.layout.count + inGroup) * 4;
    for (uint32_t c = 0; c < state.layout.count; ++c) {
      store(output + c * kVertexGroup * 4, spread(translated.output(state.layout.components[c])));
    }
  });
}

}  // namespace vkreel::soft
