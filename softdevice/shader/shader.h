// One entry point of a specialised SPIR-V module, and everything that the pipeline needs to know about it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "softdevice/shader/module.h"

namespace vkreel::soft {

// Names one scalar that passes between stages: a component of a location, or an element of a built-in.
struct Varying {
  static constexpr uint16_t kUser = 0xffff;
  uint16_t builtIn = kUser;
  uint16_t index = 0;  // location * 4 + component, or the element

  static Varying of(spv::BuiltIn builtIn, uint32_t element = 0) { return {uint16_t(builtIn), uint16_t(element)}; }
  static Varying at(uint32_t location, uint32_t component) { return {kUser, uint16_t(location * 4 + component)}; }
  bool operator==(const Varying&) const = default;
};

struct InterfaceSlot {
  Varying varying;
  Id variable = 0;
  uint32_t component = 0;  // within the variable
  uint32_t blendIndex = 0;
  bool isFlat = false;
  bool isNoPerspective = false;
  bool isCentroid = false;
  bool isPerSample = false;
};

struct Resource {
  Id variable = 0;
  uint32_t set = 0;
  uint32_t binding = 0;
  // For a single uniform buffer: the bytes that JIT code may read without a check. Whoever binds it must provide them.
  uint32_t uncheckedBytes = 0;
};

// An image, and perhaps a sampler, that an instruction names without computing an index.
struct ImageUse {
  struct Element {
    int32_t resource = -1;  // none
    uint32_t index = 0;
    bool operator==(const Element&) const = default;
  };
  Element image;
  Element sampler;
  bool operator==(const ImageUse&) const = default;
};

class Shader {
 public:
  // Throws an Error that names whatever is invalid or unsupported, so that translation cannot fail later.
  Shader(std::span<const uint32_t> words, const VkPipelineShaderStageCreateInfo& stage);

  int findResource(Id variable) const;
  // The entry of imageUses for an image instruction, or -1 if it picks its descriptors as it runs.
  int findImageUse(const Instruction& instruction) const;
  const InterfaceSlot* findOutput(Varying varying, uint32_t blendIndex = 0) const;
  uint32_t outputCount(spv::BuiltIn builtIn) const;
  // Whether invocations can see each other's order, so that it must be the same at every lane count.
  bool needsFixedLanes() const;

  Module module;
  VkShaderStageFlagBits stage;
  Id entryPoint = 0;
  std::vector<Id> variables;  // the global ones that it uses
  std::vector<InterfaceSlot> inputs;
  std::vector<InterfaceSlot> outputs;
  std::vector<Resource> resources;
  std::vector<ImageUse> imageUses;
  std::map<Id, uint32_t> sharedOffsets;
  uint32_t sharedBytes = 0;
  std::array<uint32_t, 3> workgroupSize = {1, 1, 1};
  bool hasEarlyFragmentTests = false;
  bool usesPushConstants = false;
  bool discards = false;
  bool hasBarriers = false;
  bool writesMemory = false;  // other than the workgroup's
  bool hasAtomics = false;    // likewise

 private:
  struct Scan;

  void findEntryPoint(const std::string& name);
  void readExecutionModes();
  void scanFunction(Id function, int depth, Scan& scan);
  void addVariable(const Instruction& variable);
  std::optional<ImageUse> traceImageUse(const Instruction& instruction) const;
};

// Follows an image, a sampler or both back to the pointer or parameter that the wanted part was loaded from.
Id traceHandle(const Module& module, Id handle, bool wantsSampler);
bool usesSampler(spv::Op op);

}  // namespace vkreel::soft
