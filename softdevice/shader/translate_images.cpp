// Turns image instructions into an ImageOperation and its operands; texture/ emits the work itself.
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

using namespace jit;
using namespace spv;

namespace {

// The operands of OpTypeImage.
constexpr size_t kDim = 1;
constexpr size_t kArrayed = 3;

struct ImageInstruction {
  ImageOperation::Kind kind;
  bool isProjective = false;
  bool compares = false;
};

ImageInstruction classify(Op op) {
  if (op >= OpImageSampleImplicitLod && op <= OpImageSampleProjDrefExplicitLod) {
    const int variant = op - OpImageSampleImplicitLod;  // bit 0 is ExplicitLod, bit 1 Dref and bit 2 Proj
    return {ImageOperation::kSample, (variant & 4) != 0, (variant & 2) != 0};
  }
  if (op == OpImageGather || op == OpImageDrefGather) return {ImageOperation::kGather, false, op == OpImageDrefGather};
  if (op == OpImageQueryLod) return {ImageOperation::kQueryLod};
  if (op == OpImageTexelPointer) return {ImageOperation::kLocate};
  return {op == OpImageWrite ? ImageOperation::kWrite : ImageOperation::kFetch};
}

// The axes that the image has a size along.
uint8_t axisCount(const Instruction& imageType) {
  if (imageType[kDim] == Dim1D || imageType[kDim] == DimBuffer) return 1;
  return imageType[kDim] == Dim3D ? 3 : 2;
}

void setOperands(ImageOperands& operands, int first, std::span<const Value> components, size_t limit) {
  for (size_t c = 0; c < std::min(components.size(), limit); ++c) {
    operands.values[first + c] = components[c].type().bits == 32 ? components[c] : resize(Int(components[c]), 32, true);
  }
}

}  // namespace

Pointer Translator::descriptorOf(Id handle, bool wantsSampler) {
  const Id source = traceHandle(module_, handle, wantsSampler);
  if (module_[source].op == OpFunctionParameter) return descriptorOf(argumentOf_.at(source), wantsSampler);
  const Address place = address(source);
  const Pointer descriptor = place.descriptor;
  if (!descriptor.exists()) invalidShader("an image or sampler does not come from a descriptor");
  checkDescriptor(place, wantsSampler);
  return wantsSampler ? readEach(descriptor, &Descriptor::sampler) : readEach(descriptor, &Descriptor::image);
}

// Runs an operation, which has four results, once for each pair of an image and a sampler that some lanes share.
Components Translator::forEachImage(Pointer images, Pointer samplers,
                                    const std::function<Components(Pointer, Pointer, Bool)>& operation) {
  if (images.isUniform() && samplers.isUniform()) return operation(images, samplers, mask_);
  Variables results;
  for (int c = 0; c < 4; ++c) results.emplace_back(spread(Int(0)));
  const Variable<Bool> waiting(mask_);
  doWhile([&] {
    const Int lane = countTrailingZeros(laneBits(waiting.get())) & (lanes() - 1);
    const auto isShared = [&](Pointer pointers) {
      const Int bits(reinterpret(spread(pointers), varying(kInt64)));
      return bits == Int(extract(bits, lane));
    };
    const Bool mask = waiting.get() & isShared(images) & isShared(samplers);
    assign(results, operation(Pointer(extract(images, lane)), Pointer(extract(samplers, lane)), mask), mask);
    waiting.set(waiting.get() & !mask);
    return any(waiting.get());
  });
  return valuesOf(results);
}

const Instruction& Translator::imageTypeOf(Id handle) const {
  const Instruction& type = module_.typeOf(handle);
  if (type.op == OpTypeImage) return type;
  return module_[type[type.op == OpTypePointer ? 1 : 0]];
}

void Translator::readCoordinates(const Instruction& instruction, ImageOperation& operation, ImageOperands& operands) {
  const Instruction& type = imageTypeOf(instruction[0]);
  Components coordinates = widened(instruction[1]);
  // Without a sampler, the faces of a cube are plain layers.
  operation.isCube = type[kDim] == DimCube && usesSampler(instruction.op);
  operation.dimensions = operation.isCube ? 3 : axisCount(type);
  operation.isArrayed = (type[kArrayed] != 0 || (type[kDim] == DimCube && !operation.isCube)) &&
                        operation.kind != ImageOperation::kQueryLod;
  if (type[kDim] == DimSubpassData) {
    const auto& [x, y, layer] = context_.attachmentCoordinates;
    coordinates = {Int(coordinates.at(0)) + x, Int(coordinates.at(1)) + y, layer};
    operation.isArrayed = 1;
  }
  setOperands(operands, ImageOperands::kCoordinate, coordinates, operation.dimensions);
  if (operation.isArrayed) setOperands(operands, ImageOperands::kLayer, {&coordinates.at(operation.dimensions), 1}, 1);
  if (operation.compares) operands.values[ImageOperands::kReference] = value(instruction[2]).at(0);
  if (!classify(instruction.op).isProjective) return;
  for (const int index : {0, 1, 2, int{ImageOperands::kReference}}) {
    operands.values[index] = operands.real(index) / Float(coordinates.at(operation.dimensions));
  }
}

// Returns the four offsets of a gather, if it has them.
Components Translator::readOptionalOperands(std::span<const uint32_t> words, ImageOperation& operation,
                                            ImageOperands& operands) {
  const uint32_t present = words.empty() ? 0 : words[0];
  size_t next = 1;
  const auto take = [&](uint32_t bits, int first, size_t limit) {
    if ((present & bits) != 0) setOperands(operands, first, widened(words[next++]), limit);
    return (present & bits) != 0;
  };
  take(ImageOperandsBiasMask, ImageOperands::kLod, 1);
  if (take(ImageOperandsLodMask, ImageOperands::kLod, 1)) operation.lod = ImageOperation::kExplicit;
  if (take(ImageOperandsGradMask, ImageOperands::kGradientX, 3)) operation.lod = ImageOperation::kGradient;
  take(ImageOperandsGradMask, ImageOperands::kGradientY, 3);
  operation.hasOffset = take(ImageOperandsConstOffsetMask | ImageOperandsOffsetMask, ImageOperands::kOffset, 3);
  if ((present & ImageOperandsConstOffsetsMask) != 0) return value(words[next]);
  take(ImageOperandsSampleMask, ImageOperands::kSampleIndex, 1);
  return {};
}

Texel Translator::runImageOperation(const Instruction& instruction, const ImageOperation& operation,
                                    ImageOperands operands) {
  const Pointer samplers = usesSampler(instruction.op)
                               ? descriptorOf(instruction[0], true)
                               : read(service(&DeviceServices::nullDescriptor), &Descriptor::sampler);
  const int use = context_.imageStates.empty() ? -1 : shader_.findImageUse(instruction);
  const Components texel =
      forEachImage(descriptorOf(instruction[0], false), samplers, [&](Pointer image, Pointer sampler, Bool mask) {
        operands.mask = operation.kind == ImageOperation::kWrite ? mask & live_.get() : mask;
        operands.image = image;
        operands.sampler = sampler;
        const Texel result =
            use >= 0 ? emitImageOperation(operation, context_.imageStates[use], operands)
                     : ImageRoutines::emitCall(service(&DeviceServices::lookUpImageRoutine),
                                               service(&DeviceServices::imageRoutines), operation, operands);
        return Components(result.begin(), result.end());
      });
  return {texel[0], texel[1], texel[2], texel[3]};
}

void Translator::accessImage(const Instruction& instruction) {
  const ImageInstruction form = classify(instruction.op);
  const bool hasLod = form.kind == ImageOperation::kSample || form.kind == ImageOperation::kQueryLod;
  ImageOperation operation = {.kind = form.kind,
                              .lod = hasLod ? ImageOperation::kImplicit : ImageOperation::kExplicit,
                              .compares = form.compares};
  ImageOperands operands;
  readCoordinates(instruction, operation, operands);
  if (instruction.op == OpImageGather) operation.gatherComponent = module_.requireConstant(instruction[2]);
  if (instruction.op == OpImageWrite) setOperands(operands, ImageOperands::kTexel, widened(instruction[2]), 4);
  const bool hasThirdOperand = form.compares || instruction.op == OpImageGather || instruction.op == OpImageWrite;
  const Components gatherOffsets =
      readOptionalOperands(instruction.operands.subspan(hasThirdOperand ? 3 : 2), operation, operands);

  Texel texel;
  if (gatherOffsets.size() == 8) {
    // Each offset contributes the i0 j0 texel of its own footprint, which a gather gives last.
    operation.hasOffset = 1;
    for (size_t i = 0; i < 4; ++i) {
      setOperands(operands, ImageOperands::kOffset, std::span(gatherOffsets).subspan(2 * i), 2);
      texel[i] = runImageOperation(instruction, operation, operands)[3];
    }
  } else {
    texel = runImageOperation(instruction, operation, operands);
  }
  if (instruction.type == 0) return;
  const uint32_t count = std::min(module_.componentCount(instruction.type), 4U);
  define(instruction, fitted(instruction.type, {texel.begin(), texel.begin() + count}));
}

Translator::Address Translator::texelAddress(const Instruction& instruction) {
  ImageOperation operation = {.kind = ImageOperation::kLocate};
  ImageOperands operands;
  readCoordinates(instruction, operation, operands);
  operands.values[ImageOperands::kSampleIndex] = integer(instruction[2]);
  return {.pointee = {module_[instruction.type][1]},
          .base = readEach(descriptorOf(instruction[0], false), &ImageDescriptor::data),
          .size = INT32_MAX,
          .offset = Int(runImageOperation(instruction, operation, operands)[0])};
}

void Translator::queryImage(const Instruction& instruction) {
  const Instruction& type = imageTypeOf(instruction[0]);
  const auto query = [&](Pointer image, Pointer /*same*/, Bool /*mask*/) {
    Components result;
    if (instruction.op == OpImageQueryLevels || instruction.op == OpImageQuerySamples) {
      result = {
          read(image, instruction.op == OpImageQueryLevels ? &ImageDescriptor::levels : &ImageDescriptor::samples)};
    } else {
      const Int level = instruction.op == OpImageQuerySizeLod ? integer(instruction[1]) : 0;
      for (int axis = 0; axis < axisCount(type); ++axis)
        result.push_back(max(read(image, &ImageDescriptor::extent, axis) >> level, 1));
      if (type[kArrayed] != 0)
        result.push_back(divide(read(image, &ImageDescriptor::layers), type[kDim] == DimCube ? 6 : 1, false));
    }
    for (Value& count : result) count = select<Int>(isNull(read(image, &ImageDescriptor::data)), 0, Int(count));
    result.resize(4, Int(0));
    return result;
  };
  const Pointer images = descriptorOf(instruction[0], false);
  Components result = forEachImage(images, images, query);
  result.resize(std::min(module_.componentCount(instruction.type), 4U));
  define(instruction, fitted(instruction.type, result));
}

}  // namespace vkreel::soft
