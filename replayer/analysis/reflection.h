// The names and types in a shader.
#pragma once

#include "replayer/analysis/property.h"

namespace vkreel::analysis {

enum class NumberType : uint8_t { kFloat, kUnsigned, kSigned, kDouble, kUnsigned64, kSigned64 };

// A scalar, a vector or a column of a matrix that passes between stages.
struct Variable {
  uint32_t wordsEach() const { return type >= NumberType::kDouble ? 2 : 1; }
  uint32_t components() const { return columns.size() / wordsEach(); }

  std::string name;
  NumberType type = NumberType::kFloat;
  std::vector<uint32_t> columns;        // of observer::Primitives
  uint32_t location = observer::kNone;  // a built-in has none
  bool isPerPrimitive = false;
  bool isPosition = false;
};

struct ResourceInfo {
  std::string name;
  std::string kind;  // as in "uniform buffer"; empty if it is not known
};

// SPIRV-Cross does not know every stage. Names then fall back on locations and bindings, and nothing throws.
class Reflection {
 public:
  explicit Reflection(const observer::BoundShader& shader);
  ~Reflection();

  std::vector<Variable> variables(std::span<const observer::Column> columns) const;
  ResourceInfo resource(uint32_t variable) const;
  // Long arrays are cut short, and what lies beyond the bytes is zero.
  std::vector<Property> decodeBlock(uint32_t variable, observer::Bytes bytes) const;
  std::vector<Property> decodePushConstants(observer::Bytes bytes) const;
  std::vector<Property> specializationConstants() const;

 private:
  class Module;
  std::unique_ptr<Module> module_;
};

}  // namespace vkreel::analysis
