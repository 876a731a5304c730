// "Fragment Operations" on one vector of pixels, in JIT code: the shader, with the tests before or after it.
#pragma once

#include "softdevice/raster/fragment_report.h"
#include "softdevice/raster/interpolator.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {

struct Sample {
  Sample(uint32_t count, jit::Int number);

  jit::Int index;
  jit::Int x;  // in subpixels
  jit::Int y;
};

struct Fragments {
  jit::Int x;  // in the framebuffer
  jit::Int y;
  jit::Int indexInTile;
  std::vector<jit::Bool> coverage;  // for each sample that is being drawn
};

// What holds for a whole routine, and what follows from its shader and state.
struct FragmentProgram {
  FragmentProgram(const Shader* fragmentShader, const FragmentState& fragmentState,
                  std::span<const ImageState> imageStates, jit::Pointer constantsArgument, jit::Pointer tileArgument);

  const Shader* shader;  // null if running it would have no effect
  const FragmentState& state;
  std::span<const ImageState> images;
  jit::Pointer constants;
  jit::Pointer bindings;
  jit::Pointer tile;
  jit::Variable<jit::Int> samplesPassed;
  jit::Variable<jit::Int> invocations;
  bool shadesSamples = false;
  bool testsEarly = true;   // a fragment that fails need not be shaded
  bool writesEarly = true;  // and the shader cannot change what is written
};

class FragmentOperations {
 public:
  // Emits all that is the same across the primitive.
  FragmentOperations(const FragmentProgram& program, jit::Pointer primitive, std::span<const Sample> samples);

  // `x` and `y` are the first pixel of each block.
  jit::Bool mayPassDepth(const BlockGroup& blocks, jit::Int x, jit::Int y) const;
  void run(const Fragments& fragments) const;
  void finishBlock(jit::Int block, jit::Bool isWhollyCovered) const;

 private:
  using Outcomes = std::vector<DepthStencil::Outcome>;

  jit::Pointer inTile(uint32_t target, jit::Int sample, jit::Int index) const;
  void testAndShade(Fragments fragments) const;
  Outcomes test(const Fragments& fragments, jit::Value shaderDepth) const;
  void commit(Fragments& fragments, const Outcomes& outcomes) const;
  StageContext contextFor(const Fragments& fragments) const;
  void applyShaderCoverage(Fragments& fragments, const Translator& shader) const;
  void writeColors(const Fragments& fragments, const Translator& shader) const;

  PixelPoint shadingPoint(const Fragments& fragments) const;
  PixelPoint centroid(const Fragments& fragments) const;
  jit::Value input(const Fragments& fragments, const InterfaceSlot& slot) const;

  const FragmentProgram& program_;
  const FragmentState& state_;
  jit::Pointer primitive_;
  std::span<const Sample> samples_;
  Interpolator interpolator_;
  DepthStencil depthStencil_;
  FragmentReporter reporter_;
};

}  // namespace vkreel::soft
