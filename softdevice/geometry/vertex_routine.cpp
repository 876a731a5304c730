#include "softdevice/geometry/vertex_routine.h"

#include "softdevice/geometry/stage_context.h"

namespace vkreel::soft {
namespace {

using namespace jit;

Texel fetchAttribute(Pointer stream, const FormatInfo& format, Int index, Bool running) {
  const Bool exists = running & below(index, read(stream, &VertexStream::count));
  return decodeTexel(format, loadTexel(format, read(stream, &VertexStream::data),
                                       index * read(stream, &VertexStream::stride), exists));
}

// "Vertex Attribute Divisor in Instanced Rendering".
Int dividedIndex(Int instanceIndex, Int firstInstance, Int divisor) {
  return firstInstance +
         select<Int>(divisor == 0, 0, divide(instanceIndex - firstInstance, maxUnsigned(divisor, 1), false));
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
        Int index = (state.perInstance >> location & 1) != 0 ? instanceIndex : vertexIndex;
        if ((state.divided >> location & 1) != 0) {
          index = dividedIndex(index, read(constants, &VertexConstants::baseInstance),
                               read(stream, &VertexStream::divisor));
        }
        attributes[location] = fetchAttribute(stream, formatInfo(state.formats[location]), index, running);
      }
      return attributes[location][slot.varying.index % 4];
    };
    const Pointer output = read(batch, &VertexBatch::output);
    if (state.onlyFetches != 0) {
      storeVertices([&](Varying varying) { return context.input({varying}); }, state.layout, output, first);
    } else {
      storeVertices(Translator(*shader, context), state.layout, output, first);
    }
  });
}

}  // namespace vkreel::soft
