// A shader of a pipeline, with the routines that have been compiled around it.
#pragma once

#include <memory>

#include "softdevice/shader/bindings.h"
#include "softdevice/shader/jit/routine.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

class Stage {
 public:
  // `shader` may be null, for a fragment stage that only tests and writes depth and stencil.
  Stage(std::shared_ptr<const Shader> shader, jit::Target target);

  const Shader* shader() const { return shader_.get(); }
  bool writesMemory() const { return shader_ && shader_->writesMemory; }

  // The routine that `emit` builds around the shader for some state, and for the views and samplers in `bindings`.
  // It may still be compiling.
  template <class State>
  jit::Routine& routine(const State& state, const ShaderBindings& bindings,
                        void (*emit)(const Shader*, const State&, std::span<const ImageState>)) {
    thread_local std::string key;  // which keeps its memory
    key.clear();
    jit::appendKey(key, state);
    const std::vector<ImageState> images = specialiseOnImages(key, bindings);
    return routines_.find(key, [&] {
      return jit::Routine::start(target_,
                                 [shader = shader_, state, images, emit] { emit(shader.get(), state, images); });
    });
  }

  // Starts compiling before the first draw, unless the routine depends on the images that will be bound.
  template <class State, class Emit>
  void prepare(const State& state, Emit emit) {
    if (!shader_ || shader_->imageUses.empty()) routine(state, {}, emit);
  }

 private:
  std::vector<ImageState> specialiseOnImages(std::string& key, const ShaderBindings& bindings);

  std::shared_ptr<const Shader> shader_;
  jit::Target target_;
  jit::RoutineCache routines_;
};

}  // namespace vkreel::soft
