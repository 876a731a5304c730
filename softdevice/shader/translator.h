// Emits a shader into the routine that is being built, with one invocation in each lane.
//
// The class is spread over one file for each family of instructions: translator.cpp (values and dispatch),
// translate_control.cpp, translate_pointers.cpp, translate_memory.cpp, translate_images.cpp,
// translate_subgroups.cpp and translate_checks.cpp.
#pragma once

#include <unordered_map>

#include "softdevice/shader/bindings.h"
#include "softdevice/shader/block_tree.h"
#include "softdevice/shader/memory_layout.h"
#include "softdevice/shader/operations.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

class Translator;

// What a stage gives to its shader.
struct StageContext {
  jit::Pointer bindings;  // a ShaderBindings; must be known at the routine's entry
  // One for each of Shader::imageUses, or none to look them all up while running.
  std::span<const ImageState> imageStates;
  jit::Bool running;  // the lanes that hold an invocation
  jit::Bool live;     // those of them that are not helpers
  std::function<jit::Value(const InterfaceSlot&)> input;

  jit::Pointer sharedMemory;
  jit::Pointer payload;  // of a task
  // Laid out as Shader::inputBlock and outputBlock say. Each lane may have its own.
  jit::Pointer inputBlock;
  jit::Pointer outputBlock;
  jit::Pointer counts;  // for the three operands of OpEmitMeshTasksEXT or OpSetMeshOutputsEXT, and whether they are set
  // For geometry and cluster culling shaders: the lanes in `mask` emit their outputs, or end a primitive.
  std::function<void(const Translator&, jit::Bool mask, uint32_t stream, bool endsPrimitive)> emit;
  // For fragment shaders. `where` is the GLSL.std.450 instruction, with its sample or offset.
  std::function<jit::Value(const InterfaceSlot&, uint32_t where, const Components& argument)> interpolate;
  std::array<jit::Int, 3> attachmentCoordinates;  // x, y and layer
};

class Translator {
 public:
  // Emits the whole shader.
  Translator(const Shader& shader, StageContext context);

  jit::Value output(Varying varying, uint32_t blendIndex = 0) const;  // zero if the shader has none such
  jit::Bool live() const { return live_.get(); }

  static bool supports(spv::Op op);
  static bool supportsGlsl(uint32_t number);

 private:
  using Handler = void (Translator::*)(const Instruction&);
  using Variables = std::vector<jit::Variable<jit::Value>>;

  // Where a SPIR-V pointer points. Pointers are not kept as values, but worked out from their definition at each use.
  struct Address {
    LaidOutType pointee;
    Id variable = 0;
    bool isPerLane = false;  // each lane has its own copy, interleaved by component
    bool isConstant = false;
    bool mayHoldPointers = false;   // the shader alone writes it, so it cannot hold a forged one
    bool awaitsDescriptor = false;  // an array of descriptors
    uint32_t uncheckedBytes = 0;
    jit::Pointer descriptor;
    jit::Pointer base;
    jit::Int size = 0;
    jit::Int offset = 0;
    jit::Bool isValid = true;  // every index so far was in range
    jit::Int deviceAddress;    // of `base`, if that is how it was found
    jit::Int element;          // of `descriptor` in its array
    jit::Int exactOffset;      // of 64 bits, if the range is checked
  };

  // The lanes that have branched to a block, and the values that they brought for its OpPhi instructions.
  struct Arrivals {
    jit::Variable<jit::Bool> mask;
    std::map<Id, Variables> phis;
  };

  struct Frame {
    std::unordered_map<Id, Arrivals> arrivals;
    const Block* block = nullptr;
    jit::Variable<jit::Bool> returned;
    Variables result;
    // For each open loop, the values that may be used after it, as each lane last computed them.
    std::vector<std::map<Id, Variables>> loops;
  };

  // translator.cpp
  static Handler findHandler(spv::Op op);
  void execute(const Instruction& instruction);
  const Components& value(Id id);
  Components widened(Id id);  // with 16-bit floats as 32-bit ones
  Components fitted(Id type, Components components) const;
  jit::Int integer(Id id);  // of 32 bits
  void define(const Instruction& instruction, Components components);
  Components zeros(Id type) const;
  Variables makeVariables(Id type) const;
  static Components valuesOf(const Variables& variables);
  void assign(const Variables& variables, const Components& components, jit::Bool mask) const;
  void apply(const Operation& operation, const Instruction& instruction, std::span<const uint32_t> operands);
  void ignore(const Instruction& /*instruction*/) {}
  void constant(const Instruction& instruction);
  void convert(const Instruction& instruction);
  void bitcast(const Instruction& instruction);
  void integerDot(const Instruction& instruction);
  void specConstantOp(const Instruction& instruction);
  void compositePart(const Instruction& instruction);
  void shuffleVectors(const Instruction& instruction);
  void transpose(const Instruction& instruction);
  void extended(const Instruction& instruction);
  template <class Member>
  auto service(Member DeviceServices::* member) const {
    return jit::read(services_, member);
  }

  // translate_control.cpp
  Components runFunction(Id function);
  void expect(const Block& block);
  bool isInductionVariable(const Instruction& phi, const Block& header);
  void enter(const Block& block, jit::Bool parentMask);
  void runLoop(const Block& header);
  void runBlock(const Block& block);
  void keepForAfterLoop(Id id);
  void branchTo(Id target, jit::Bool mask);
  void branch(const Instruction& instruction);
  void branchOnSelector(const Instruction& instruction);
  void phi(const Instruction& instruction);
  void callFunction(const Instruction& instruction);
  void returnFromFunction(const Instruction& instruction);
  void discard(const Instruction& instruction);
  void isHelper(const Instruction& instruction);
  void barrier(const Instruction& instruction);
  void emit(const Instruction& instruction);
  void setCounts(const Instruction& instruction);

  // translate_pointers.cpp
  void declareVariable(const Instruction& instruction);
  Address declarePerLane(Address address, const Instruction& instruction);
  Address declareResource(Address address);
  void pickDescriptor(Address& address, jit::Int index);
  Address address(Id pointer);
  Address fromValue(Id pointer);
  Address fromDeviceAddress(Id pointee, jit::Int deviceAddress);
  uint32_t elementStride(Id pointer) const;
  void step(Address& address, Id index);
  void definePointer(const Instruction& instruction);
  void comparePointers(const Instruction& instruction);

  // translate_memory.cpp
  jit::Bool isInBounds(const Address& address, uint32_t offset, uint32_t bytes) const;
  jit::Value loadBits(const Address& address, uint32_t offset, jit::Type type) const;
  void storeBits(const Address& address, uint32_t offset, jit::Value bits) const;
  bool isScatteredWords(const Address& address, uint32_t least, uint32_t most) const;
  Components loadScatteredWords(const Address& address) const;
  Components loadFrom(const Address& address) const;
  void storeTo(const Address& address, const Components& components) const;
  void loadValue(const Instruction& instruction);
  void storeValue(const Instruction& instruction);
  void writePackedIndices(const Instruction& instruction);
  void arrayLength(const Instruction& instruction);
  void atomic(const Instruction& instruction);
  void interpolateAt(const Instruction& instruction);

  // translate_images.cpp
  jit::Pointer descriptorOf(Id handle, bool wantsSampler);
  Components forEachImage(jit::Pointer images, jit::Pointer samplers,
                          const std::function<Components(jit::Pointer, jit::Pointer, jit::Bool)>& operation);
  const Instruction& imageTypeOf(Id handle) const;
  void readCoordinates(const Instruction& instruction, ImageOperation& operation, ImageOperands& operands);
  Components readOptionalOperands(std::span<const uint32_t> words, ImageOperation& operation, ImageOperands& operands);
  Texel runImageOperation(const Instruction& instruction, const ImageOperation& operation, ImageOperands operands);
  void accessImage(const Instruction& instruction);
  Address texelAddress(const Instruction& instruction);
  void queryImage(const Instruction& instruction);

  // translate_subgroups.cpp
  static jit::Value subgroupBuiltIn(Varying varying);  // does not exist for any other
  void subgroupOperation(const Instruction& instruction);

  // translate_checks.cpp
  void reportFaults(const Address& address, jit::Bool isFaulty, jit::Int serial, jit::Int reach) const;
  void checkDescriptor(const Address& address, bool wantsSampler) const;
  void checkAccess(const Address& address) const;
  static void followOffset(Address& address, jit::Int index, uint32_t stride);

  const Shader& shader_;
  const Module& module_;
  StageContext context_;
  jit::Pointer services_;
  jit::Bool running_;
  jit::Bool mask_;  // the lanes that are running the current block
  jit::Variable<jit::Bool> live_;
  Frame* frame_ = nullptr;
  std::unordered_map<Id, Components> values_;
  std::unordered_map<Id, Address> variables_;
  std::unordered_map<Id, Id> argumentOf_;
};

}  // namespace vkreel::soft
