// Takes inputs and outputs apart into 32-bit words ("Location Assignment" and "Component Assignment").
#pragma once

#include <vulkan/vulkan_core.h>

#include "softdevice/shader/module.h"

namespace vkreel::soft {

// Names one word that passes between stages: a component of a location, or an element of a built-in.
struct Varying {
  static constexpr uint16_t kUser = 0xffff;
  uint16_t builtIn = kUser;
  uint16_t index = 0;  // location * 4 + component, or the element

  static Varying of(uint32_t builtIn, uint32_t element = 0) { return {uint16_t(builtIn), uint16_t(element)}; }
  static Varying at(uint32_t location, uint32_t component) { return {kUser, uint16_t(location * 4 + component)}; }
  bool operator==(const Varying&) const = default;
};

// Where transform feedback puts a word of each vertex.
struct FeedbackPlace {
  uint32_t stream = 0;
  uint32_t buffer = 0;
  uint32_t stride = 0;
  std::optional<uint32_t> offset;  // none if it is not captured
};

struct InterfaceSlot {
  // Of the outputs of a mesh shader.
  bool belongsToPrimitive() const {
    return isPerPrimitive || varying.builtIn == spv::BuiltInPrimitiveId || varying.builtIn == spv::BuiltInLayer ||
           varying.builtIn == spv::BuiltInViewportIndex;
  }

  Varying varying;
  Id variable = 0;
  uint32_t word = 0;  // within the variable, or within the block if the variable lies in one
  // A variable with an element for each vertex or primitive has a slot for each word of its first element.
  uint32_t elements = 0;
  uint32_t stride = 0;         // in words
  uint32_t wordInElement = 0;  // or in the variable, if it has no such elements
  uint32_t blendIndex = 0;
  FeedbackPlace feedback;
  bool isInBlock = false;
  bool isPerPrimitive = false;
  bool isFlat = false;
  bool isNoPerspective = false;
  bool isCentroid = false;
  bool isPerSample = false;
};

// Inputs or outputs that several invocations share, or that span several vertices, lie side by side in memory.
// All others are variables of each lane.
struct InterfaceBlock {
  std::map<Id, uint32_t> offsets;  // of its variables, in words
  uint32_t words = 0;
};

// Of a structure of built-ins, only the members that the shader touches get slots.
void addInterfaceSlots(const Module& module, VkShaderStageFlagBits stage, Id variable,
                       std::vector<InterfaceSlot>& slots, InterfaceBlock& block);

// Whether the variable has the decoration, or else the first member of the structure inside it.
bool isDecoratedWithin(const Module& module, Id variable, spv::Decoration decoration);

}  // namespace vkreel::soft
