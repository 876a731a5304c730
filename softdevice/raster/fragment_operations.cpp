#include "softdevice/raster/fragment_operations.h"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>

#include "softdevice/raster/blend.h"
#include "softdevice/raster/tile.h"
#include "softdevice/shader/jit/math.h"

namespace vkreel::soft {

using namespace jit;

namespace {

Bool anySample(const Fragments& fragments) {
  Bool result = false;
  for (const Bool covered : fragments.coverage) result = result | covered;
  return result;
}

// Every lane of each quad that has a lane in `mask`.
Bool wholeQuads(Bool mask) {
  return (laneBits(spread(mask)) & eachLane([](int lane) { return 15 << (lane & ~3); })) != 0;
}

PixelPoint pointAt(const Fragments& fragments, const Sample& sample) {
  return {fragments.x, fragments.y, toFloat(sample.x) * (1.0F / kSubpixels), toFloat(sample.y) * (1.0F / kSubpixels)};
}

void tally(const Variable<Int>& total, Bool lanes) { total.set(total.get() + countOnes(laneBits(spread(lanes)))); }

bool needsSampleShading(const InterfaceSlot& slot) {
  return slot.isPerSample || slot.varying.builtIn == spv::BuiltInSampleId ||
         slot.varying.builtIn == spv::BuiltInSamplePosition;
}

}  // namespace

Sample::Sample(uint32_t count, Int number) : index(number), x(kPixelCentre.x), y(kPixelCentre.y) {
  for (uint32_t i = 0; count > 1 && i < count; ++i) {
    x = select<Int>(index == i, kFourSamples[i].x, x);
    y = select<Int>(index == i, kFourSamples[i].y, y);
  }
}

FragmentProgram::FragmentProgram(const Shader* fragmentShader, const FragmentState& fragmentState,
                                 std::span<const ImageState> imageStates, Pointer constantsArgument,
                                 Pointer tileArgument)
    : shader(fragmentShader),
      state(fragmentState),
      images(imageStates),
      constants(constantsArgument),
      tile(tileArgument),
      samplesPassed(constantOf(64, 0)),
      invocations(constantOf(64, 0)) {
  atEntry([&] { bindings = address(constants, &FragmentConstants::bindings); });
  if (shader == nullptr) return;
  const bool setsDepth = shader->outputCount(spv::BuiltInFragDepth) > 0;
  const bool changesCoverage =
      shader->discards || shader->outputCount(spv::BuiltInSampleMask) > 0 || state.alphaToCoverage;
  shadesSamples = state.shadesSamples || std::ranges::any_of(shader->inputs, needsSampleShading);
  if (!shader->mode(spv::ExecutionModeEarlyFragmentTests)) {
    testsEarly = !setsDepth && !shader->writesMemory && !(changesCoverage && state.writesStencilOnFailure());
    writesEarly = testsEarly && !changesCoverage;
  }
  const bool writesColor = state.writtenTargets() % (1U << kMaxColorAttachments) != 0;
  if (writesEarly && !writesColor && !shader->writesMemory && !state.countsInvocations) shader = nullptr;
}

FragmentOperations::FragmentOperations(const FragmentProgram& program, Pointer primitive,
                                       std::span<const Sample> samples)
    : program_(program),
      state_(program.state),
      primitive_(primitive),
      samples_(samples),
      interpolator_(primitive, program.shader),
      depthStencil_(state_, program.constants, primitive),
      reporter_(state_, program.constants) {}

Pointer FragmentOperations::inTile(uint32_t target, Int sample, Int index) const {
  const int words = formatInfo(state_.formats[target]).words();
  return read(program_.tile, &Tile::planes, target) + (sample * (words * kPlaneWords) + index) * 4;
}

Bool FragmentOperations::mayPassDepth(const BlockGroup& blocks, Int x, Int y) const {
  if (!program_.testsEarly || state_.isObserved) return true;
  const auto extreme = [&](bool greatest) {
    const auto corner = [&](int axis) {
      return select<Int>(interpolator_.rises(Primitive::kDepth, axis) ^ greatest, 0, kBlockSize - 1);
    };
    return interpolator_.plane(Primitive::kDepth, {x + corner(0), y + corner(1), 0.5F, 0.5F});
  };
  return depthStencil_.mayPass(program_.tile, blocks, extreme(false), extreme(true));
}

void FragmentOperations::finishBlock(Int block, Bool isWhollyCovered) const {
  depthStencil_.updateBounds(program_.tile, block, inTile(kDepthTarget, 0, block * kBlockPixels), isWhollyCovered);
}

FragmentOperations::Outcomes FragmentOperations::test(const Fragments& fragments, Value shaderDepth) const {
  Outcomes outcomes;
  for (const Sample& sample : samples_) {
    const Float depth =
        shaderDepth.exists() ? Float(shaderDepth) : interpolator_.plane(Primitive::kDepth, pointAt(fragments, sample));
    outcomes.push_back(depthStencil_.test({inTile(kDepthTarget, sample.index, fragments.indexInTile),
                                           inTile(kStencilTarget, sample.index, fragments.indexInTile)},
                                          depth));
    reporter_.tested(outcomes.size() - 1, outcomes.back(), depthStencil_.clampDepth(depth));
  }
  return outcomes;
}

// Writes depth and stencil, and leaves covered only the samples that passed.
void FragmentOperations::commit(Fragments& fragments, const Outcomes& outcomes) const {
  for (size_t i = 0; i < samples_.size(); ++i) {
    depthStencil_.write(outcomes[i], fragments.coverage[i]);
    fragments.coverage[i] = fragments.coverage[i] & outcomes[i].passes();
    if (state_.countsSamples) tally(program_.samplesPassed, fragments.coverage[i]);
  }
}

void FragmentOperations::run(const Fragments& fragments) const {
  reporter_.begin(fragments.coverage);
  testAndShade(fragments);
  reporter_.send(primitive_, program_.tile, fragments.x, fragments.y, fragments.indexInTile, samples_[0].index);
}

void FragmentOperations::testAndShade(Fragments fragments) const {
  const Int sampleMask = state_.sampleMask;
  for (size_t i = 0; i < samples_.size(); ++i) {
    fragments.coverage[i] = fragments.coverage[i] & ((sampleMask >> samples_[i].index & 1) != 0);
    reporter_.reject(i, !fragments.coverage[i], observer::Fate::kMaskedOut);
  }
  Fragments rasterized = fragments;
  Outcomes outcomes;
  if (program_.testsEarly) outcomes = test(fragments, {});
  if (program_.writesEarly) commit(fragments, outcomes);
  if (program_.shader == nullptr) return;
  for (size_t i = 0; i < outcomes.size(); ++i) fragments.coverage[i] = fragments.coverage[i] & outcomes[i].passes();

  const Bool shaded = reporter_.toShade(anySample(fragments), anySample(rasterized));
  when(any(shaded), [&] {
    StageContext context = contextFor(rasterized);
    context.live = anySample(fragments);
    context.running = wholeQuads(shaded);
    if (state_.countsInvocations) tally(program_.invocations, context.live);
    const Translator shader(*program_.shader, context);
    applyShaderCoverage(fragments, shader);
    const Varying depth = Varying::of(spv::BuiltInFragDepth);
    if (!program_.testsEarly)
      outcomes = test(fragments, program_.shader->findOutput(depth) != nullptr ? shader.output(depth) : Value());
    if (!program_.writesEarly) commit(fragments, outcomes);
    writeColors(fragments, shader);
  });
}

// Discards, the shader's sample mask, and "Multisample Coverage".
void FragmentOperations::applyShaderCoverage(Fragments& fragments, const Translator& shader) const {
  const Varying mask = Varying::of(spv::BuiltInSampleMask);
  const Varying alpha = Varying::at(0, 3);
  for (size_t i = 0; i < samples_.size(); ++i) {
    Bool& covered = fragments.coverage[i];
    if (program_.shader->discards) covered = covered & shader.live();
    reporter_.reject(i, !covered, observer::Fate::kDiscarded);
    if (program_.shader->findOutput(mask) != nullptr)
      covered = covered & ((Int(shader.output(mask)) >> samples_[i].index & 1) != 0);
    if (state_.alphaToCoverage && program_.shader->findOutput(alpha) != nullptr) {
      covered = covered &
                (Float(shader.output(alpha)) * static_cast<float>(state_.samples) > toFloat(samples_[i].index) + 0.5F);
    }
    reporter_.reject(i, !covered, observer::Fate::kMaskedOut);
  }
}

void FragmentOperations::writeColors(const Fragments& fragments, const Translator& shader) const {
  for (uint32_t target = 0; target < kMaxColorAttachments; ++target) {
    ColorSources sources;
    bool isWritten = false;
    const bool isReal = !formatInfo(state_.formats[target]).isInteger();
    for (uint32_t c = 0; c < 4; ++c) {
      const Varying output = Varying::at(state_.locations[target], c);
      isWritten |= program_.shader->findOutput(output) != nullptr;
      for (uint32_t index = 0; index < 2; ++index)
        sources[index][c] = c == 3 && state_.alphaToOne && isReal ? Float(1.0F) : shader.output(output, index);
    }
    if (isWritten && state_.formats[target] != VK_FORMAT_UNDEFINED) reporter_.output(target, sources[0]);
    if (state_.smoothsLines && isReal) {
      const Float across = interpolator_.plane(Primitive::kThirdWeightOverW, pointAt(fragments, Sample(1, 0)));
      sources[0][3] =
          Float(sources[0][3]) * saturate(read(program_.constants, &FragmentConstants::lineReach) - abs(across));
    }
    for (size_t i = 0; isWritten && state_.blend[target].colorWriteMask != 0 && i < samples_.size(); ++i) {
      writeColor(state_, target, program_.constants, sources, inTile(target, samples_[i].index, fragments.indexInTile),
                 fragments.coverage[i]);
    }
  }
}

PixelPoint FragmentOperations::shadingPoint(const Fragments& fragments) const {
  return pointAt(fragments, program_.shadesSamples ? samples_[0] : Sample(1, 0));
}

// The centre of a pixel that is wholly covered, or else its first covered sample.
PixelPoint FragmentOperations::centroid(const Fragments& fragments) const {
  PixelPoint point = shadingPoint(fragments);
  Bool isWhole = true;
  for (const Bool covered : fragments.coverage) isWhole = isWhole & covered;
  for (size_t i = samples_.size(); i-- > 0 && samples_.size() > 1;) {
    const PixelPoint sample = pointAt(fragments, samples_[i]);
    point.offsetX = select(fragments.coverage[i] & !isWhole, sample.offsetX, point.offsetX);
    point.offsetY = select(fragments.coverage[i] & !isWhole, sample.offsetY, point.offsetY);
  }
  return point;
}

Value FragmentOperations::input(const Fragments& fragments, const InterfaceSlot& slot) const {
  const PixelPoint point = slot.isCentroid ? centroid(fragments) : shadingPoint(fragments);
  if (const Value attribute = interpolator_.attribute(slot, point); attribute.exists()) return attribute;
  const int element = slot.varying.index;
  switch (slot.varying.builtIn) {
    case spv::BuiltInFragCoord:
      if (element < 2) return element == 0 ? toFloat(point.x) + point.offsetX : toFloat(point.y) + point.offsetY;
      return interpolator_.plane(element == 2 ? Primitive::kDepth : Primitive::kInverseW, point);
    case spv::BuiltInPointCoord:
      return interpolator_.weight(element & 1, point);
    case spv::BuiltInFrontFacing:
      return resize(read(primitive_, &Primitive::isBackFacing), 32) ^ 1;
    case spv::BuiltInPrimitiveId:
      return read(primitive_, &Primitive::primitiveId);
    case spv::BuiltInViewIndex:
      return read(program_.constants, &FragmentConstants::viewIndex);
    case spv::BuiltInHelperInvocation:
      return resize(!anySample(fragments), 32);
    case spv::BuiltInSampleId:
      return samples_[0].index;
    case spv::BuiltInSamplePosition:
      return element == 0 ? point.offsetX : point.offsetY;
    case spv::BuiltInSampleMask: {
      Int bits = 0;
      for (size_t i = 0; i < samples_.size(); ++i) bits = bits | resize(fragments.coverage[i], 32) << samples_[i].index;
      return bits;
    }
    default:
      return Int(0);
  }
}

StageContext FragmentOperations::contextFor(const Fragments& fragments) const {
  StageContext context = {.bindings = program_.bindings, .imageStates = program_.images};
  context.input = [&](const InterfaceSlot& slot) { return input(fragments, slot); };
  context.interpolate = [&](const InterfaceSlot& slot, uint32_t where, const Components& argument) {
    PixelPoint point = centroid(fragments);
    if (where == GLSLstd450InterpolateAtSample) point = pointAt(fragments, Sample(state_.samples, Int(argument.at(0))));
    if (where == GLSLstd450InterpolateAtOffset)
      point = {fragments.x, fragments.y, Float(argument.at(0)) + 0.5F, Float(argument.at(1)) + 0.5F};
    const Value attribute = interpolator_.attribute(slot, point);
    return attribute.exists() ? attribute : input(fragments, slot);
  };
  context.attachmentCoordinates = {fragments.x, fragments.y, read(program_.tile, &Tile::layer)};
  return context;
}

}  // namespace vkreel::soft
