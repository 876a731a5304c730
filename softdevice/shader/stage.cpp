#include "softdevice/shader/stage.h"

#include <algorithm>

namespace vkreel::soft {
namespace {

constexpr int kFixedLanes = 8;
constexpr int kMostLanes = 16;
// Beyond this many routines, one more serves all further images by calling out. It gives the same bits.
constexpr size_t kMaxSpecialisations = 16;

}  // namespace

Stage::Stage(std::shared_ptr<const Shader> shader, jit::Target target)
    : shader_(std::move(shader)), target_(std::move(target)) {
  // A fragment's work is one long chain of dependent steps. With two vectors, the CPU has a second chain to run.
  if (!shader_ || shader_->stage == VK_SHADER_STAGE_FRAGMENT_BIT)
    target_.lanes = std::min(2 * target_.lanes, kMostLanes);
  if (shader_ && shader_->needsFixedLanes()) target_.lanes = kFixedLanes;
}

std::vector<ImageState> Stage::specialiseOnImages(std::string& key, const ShaderBindings& bindings) {
  if (!shader_ || shader_->imageUses.empty()) return {};
  const auto descriptor = [&](ImageUse::Element element) -> const Descriptor& {
    return element.resource < 0 ? kNullDescriptor : bindings.resources[element.resource][element.index];
  };
  const size_t plainSize = key.size();
  std::vector<ImageState> images;
  for (const ImageUse& use : shader_->imageUses) {
    images.push_back({descriptor(use.image).image->state, descriptor(use.sampler).sampler->state});
    jit::appendKey(key, images.back());
  }
  if (routines_.hasRoomFor(key, kMaxSpecialisations)) return images;
  key.resize(plainSize);
  return {};
}

}  // namespace vkreel::soft
