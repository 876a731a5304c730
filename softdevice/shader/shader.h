// One entry point of a specialised SPIR-V module, and everything that the pipeline needs to know about it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "softdevice/shader/interface.h"
#include "softdevice/shader/memory_layout.h"
#include "softdevice/shader/prepare.h"

namespace vkreel::soft {

struct Resource {
  Id variable = 0;
  uint32_t set = 0;
  uint32_t binding = 0;
  // For a single uniform buffer: the bytes that JIT code may read without a check. Whoever binds it must provide them.
  uint32_t uncheckedBytes = 0;
  bool isUniformBuffer = false;
};

// What a checker wants to hear of. A checked shader's services are a FaultLog.
struct ShaderChecks {
  bool isOn = false;
  bool uniformRanges = false;
  bool storageRanges = false;
  bool vertexFetch = false;
  bool isObject = false;  // rather than part of a pipeline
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
  Shader(std::span<const uint32_t> words, const VkPipelineShaderStageCreateInfo& stage, ShaderChecks wanted = {});

  int findResource(Id variable) const;
  // The entry of imageUses for an image instruction, or -1 if it picks its descriptors as it runs.
  int findImageUse(const Instruction& instruction) const;
  const InterfaceSlot* findOutput(Varying varying, uint32_t blendIndex = 0) const;
  uint32_t outputCount(spv::BuiltIn builtIn) const;
  // The first operand of an execution mode, or 0 if it has none.
  std::optional<uint32_t> mode(spv::ExecutionMode which) const;
  uint32_t invocationsPerWorkgroup() const { return workgroupSize[0] * workgroupSize[1] * workgroupSize[2]; }
  // Whether invocations can see each other's order, so that it must be the same at every lane count.
  bool needsFixedLanes() const;

  ShaderSource source;
  Module module;
  VkShaderStageFlagBits stage;
  ShaderChecks checks;
  Id entryPoint = 0;
  std::vector<Id> variables;  // the global ones that it uses
  std::vector<InterfaceSlot> inputs;
  std::vector<InterfaceSlot> outputs;
  InterfaceBlock inputBlock;
  InterfaceBlock outputBlock;
  std::vector<Resource> resources;
  std::vector<ImageUse> imageUses;
  std::map<Id, uint32_t> sharedOffsets;
  uint32_t sharedBytes = 0;
  std::map<Id, LaidOutType> payloads;  // the variables that pass from a task to its mesh workgroups
  uint32_t payloadBytes = 0;
  std::array<uint32_t, 3> workgroupSize = {1, 1, 1};
  bool indexesNonUniformly = false;
  bool readsAttachments = false;
  uint32_t pushConstantBytes = 0;
  bool discards = false;
  bool hasBarriers = false;
  bool writesMemory = false;  // other than the workgroup's
  bool hasAtomics = false;    // likewise

 private:
  struct Scan;

  void findEntryPoint(const std::string& name, Scan& scan);
  void readExecutionModes();
  void scanFunction(Id function, int depth, Scan& scan);
  void addVariable(const Instruction& variable);
  std::optional<ImageUse> traceImageUse(const Instruction& instruction) const;

  std::map<uint32_t, uint32_t> modes_;
};

// Follows an image, a sampler or both back to the pointer or parameter that the wanted part was loaded from.
Id traceHandle(const Module& module, Id handle, bool wantsSampler);
bool usesSampler(spv::Op op);

}  // namespace vkreel::soft
