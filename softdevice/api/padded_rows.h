// A linear image whose rows lie further apart in its memory than the device works with, as a profile may ask.
// The device uses a packed copy. Before and after each batch of a submit, each side takes what the other has changed.
#pragma once

#include <vector>

#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {

struct DeviceMemory;

class PaddedRows {
 public:
  // Whether the profile pads this image: a linear one with a single subresource of plain colours.
  static bool appliesTo(const VkImageCreateInfo& info, const ImageLayout& layout);
  // For all such images of the process.
  static void exchangeAll();
  static void forget(const DeviceMemory* memory);

  explicit PaddedRows(const ImageLayout& layout);
  PaddedRows(const PaddedRows&) = delete;
  PaddedRows& operator=(const PaddedRows&) = delete;
  ~PaddedRows();

  VkSubresourceLayout layout() const;
  // Gives the packed copy.
  uint8_t* bind(const DeviceMemory* memory, uint8_t* rows);

 private:
  void exchange();

  size_t rowSize_;
  size_t pitch_;
  size_t height_;
  size_t packedSize_;
  const DeviceMemory* memory_ = nullptr;
  uint8_t* rows_ = nullptr;
  std::vector<uint8_t> packed_;
  std::vector<uint8_t> agreed_;  // what both sides held after the last exchange
};

}  // namespace vkreel::soft
