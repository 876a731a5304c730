// Where the parts of a SPIR-V type lie in memory ("Offset and Stride Assignment").
#pragma once

#include <functional>

#include "softdevice/shader/module.h"

namespace vkreel::soft {

// A type, together with what the decorations on the way to it say about its layout.
struct LaidOutType {
  Id type = 0;
  bool isExplicit = false;  // otherwise its components follow each other in whole words
  uint32_t matrixStride = 0;
  bool isRowMajor = false;

  // The distance between the members of a vector, matrix or array, in bytes.
  uint32_t stride(const Module& module) const;
  uint32_t offsetOf(const Module& module, uint32_t index) const;
  LaidOutType member(const Module& module, uint32_t index) const;
  // To the end of the last component, leaving out an array of unknown length.
  uint64_t size(const Module& module) const;
  // Visits the byte offset and the type of each component, in order.
  void forEachComponent(const Module& module, const std::function<void(uint32_t, Scalar)>& visit,
                        uint32_t start = 0) const;
};

}  // namespace vkreel::soft
