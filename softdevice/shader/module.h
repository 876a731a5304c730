// A SPIR-V module that has passed validation, indexed by id.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <spirv/unified1/spirv.hpp>
#include <string>
#include <vector>

namespace vkreel::soft {

using Id = uint32_t;

[[noreturn]] void invalidShader(const std::string& reason);
std::string opcodeName(spv::Op op);

struct Instruction {
  spv::Op op = spv::OpNop;
  Id type = 0;
  Id result = 0;
  std::span<const uint32_t> operands;  // those after the type and the result

  uint32_t operator[](size_t index) const {
    if (index >= operands.size()) invalidShader(opcodeName(op) + " lacks an operand");
    return operands[index];
  }
  std::string text(size_t firstOperand) const;
};

// The type of one component.
struct Scalar {
  spv::Op op = spv::OpTypeInt;  // or of a Boolean or a float; OpTypePointer is a part of a variable pointer
  int bits = 32;
  bool isSigned = false;

  bool isHalf() const { return op == spv::OpTypeFloat && bits == 16; }
  // Where no layout is given, a narrow component takes a whole word.
  uint32_t words() const { return bits == 64 ? 2 : 1; }
};

class Module {
 public:
  static constexpr uint32_t kWhole = ~0U;

  explicit Module(std::vector<uint32_t> words);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  std::span<const Instruction> instructions() const { return instructions_; }
  const Instruction& operator[](Id id) const;
  const Instruction& typeOf(Id value) const { return (*this)[(*this)[value].type]; }
  // From OpFunction to just before OpFunctionEnd.
  std::span<const Instruction> function(Id id) const;

  std::optional<uint32_t> decoration(Id id, spv::Decoration decoration, uint32_t member = kWhole) const;
  std::optional<uint32_t> constant(Id id) const;
  uint32_t requireConstant(Id id) const;

  bool declares(spv::Capability capability) const;

  // A value is a flat list of components, with matrices in columns. A device address is one, and a variable pointer
  // three: its memory, that memory's size, and an offset. Other pointers, images and samplers have none.
  uint32_t componentCount(Id type) const { return sizes_.at(type).components; }
  uint32_t wordCount(Id type) const { return sizes_.at(type).words; }
  bool isVariablePointer(Id type) const { return (*this)[type].op == spv::OpTypePointer && componentCount(type) == 3; }
  // Of a scalar or a device address, or of the elements of a vector, matrix or array.
  Scalar scalarOf(Id type) const;
  // Of a vector, matrix, array or structure.
  uint32_t memberCount(Id type) const;
  Id memberType(Id type, uint32_t index) const;
  uint32_t firstComponent(Id type, uint32_t index) const;

 private:
  struct Size {
    uint32_t components = 0;
    uint32_t words = 0;
  };
  Size measure(const Instruction& type) const;

  std::vector<uint32_t> words_;
  std::vector<Instruction> instructions_;
  std::vector<uint32_t> definitions_;
  std::vector<Size> sizes_;
  std::map<std::tuple<Id, uint32_t, uint32_t>, uint32_t> decorations_;
};

}  // namespace vkreel::soft
