#include "softdevice/api/padded_rows.h"

#include <mutex>

#include "softdevice/api/profile.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {
namespace {

// Texels are read a word or two at a time, which may run just past the last one.
constexpr size_t kSlack = 64;

constinit std::mutex mutex;
constinit std::vector<PaddedRows*> bound;

}  // namespace

bool PaddedRows::appliesTo(const VkImageCreateInfo& info, const ImageLayout& layout) {
  const FormatInfo& format = layout.format();
  return profile().rowAlignment != 0 && info.tiling == VK_IMAGE_TILING_LINEAR &&
         info.mipLevels * info.arrayLayers * info.extent.depth * layout.samples() == 1 &&
         format.aspects == VK_IMAGE_ASPECT_COLOR_BIT && format.planes == 1 && !format.isCompressed();
}

PaddedRows::PaddedRows(const ImageLayout& layout)
    : rowSize_(layout.subresourceLayout({VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}).rowPitch),
      pitch_(roundUp<size_t>(rowSize_, profile().rowAlignment)),
      height_(layout.extent(0).height),
      packedSize_(layout.size()) {}

PaddedRows::~PaddedRows() {
  const std::lock_guard lock(mutex);
  std::erase(bound, this);
}

VkSubresourceLayout PaddedRows::layout() const {
  const size_t size = pitch_ * height_;
  return {0, size, pitch_, size, size};
}

uint8_t* PaddedRows::bind(const DeviceMemory* memory, uint8_t* rows) {
  const std::lock_guard lock(mutex);
  memory_ = memory;
  rows_ = rows;
  packed_.resize(packedSize_ + kSlack);
  agreed_.resize(packedSize_);
  bound.push_back(this);
  return packed_.data();
}

void PaddedRows::forget(const DeviceMemory* memory) {
  const std::lock_guard lock(mutex);
  std::erase_if(bound, [&](const PaddedRows* image) { return image->memory_ == memory; });
}

void PaddedRows::exchangeAll() {
  if (profile().rowAlignment == 0) return;
  const std::lock_guard lock(mutex);
  for (PaddedRows* image : bound) image->exchange();
}

void PaddedRows::exchange() {
  for (size_t y = 0, at = 0; y < height_; ++y) {
    for (size_t x = 0; x < rowSize_; ++x, ++at) {
      uint8_t& inMemory = rows_[y * pitch_ + x];
      if (packed_[at] != agreed_[at]) {
        inMemory = agreed_[at] = packed_[at];
      } else if (inMemory != agreed_[at]) {
        packed_[at] = agreed_[at] = inMemory;
      }
    }
  }
}

}  // namespace vkreel::soft
