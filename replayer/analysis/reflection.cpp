#include "replayer/analysis/reflection.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "format/registry/formats.h"
#include "replayer/analysis/spirv_cross.h"

namespace vkreel::analysis {
namespace {

using spirv_cross::SPIRType;

constexpr uint32_t kMaxElements = 256;
constexpr size_t kMaxProperties = 20000;  // of one block, however its arrays nest

struct BuiltIn {
  spv::BuiltIn builtIn;
  const char* name;
  NumberType type;
};
constexpr BuiltIn kBuiltIns[] = {
    {spv::BuiltInVertexIndex, "gl_VertexIndex", NumberType::kSigned},
    {spv::BuiltInInstanceIndex, "gl_InstanceIndex", NumberType::kSigned},
    {spv::BuiltInPosition, "gl_Position", NumberType::kFloat},
    {spv::BuiltInPointSize, "gl_PointSize", NumberType::kFloat},
    {spv::BuiltInClipDistance, "gl_ClipDistance", NumberType::kFloat},
    {spv::BuiltInCullDistance, "gl_CullDistance", NumberType::kFloat},
    {spv::BuiltInPrimitiveId, "gl_PrimitiveID", NumberType::kSigned},
    {spv::BuiltInLayer, "gl_Layer", NumberType::kSigned},
    {spv::BuiltInViewportIndex, "gl_ViewportIndex", NumberType::kSigned},
};

bool isReal(const SPIRType& type) {
  return type.basetype == SPIRType::Half || type.basetype == SPIRType::Float || type.basetype == SPIRType::Double;
}
bool isSigned(const SPIRType& type) {
  return type.basetype == SPIRType::SByte || type.basetype == SPIRType::Short || type.basetype == SPIRType::Int ||
         type.basetype == SPIRType::Int64;
}

NumberType numberTypeOf(const SPIRType& type) {
  return static_cast<NumberType>((isReal(type) ? 0 : isSigned(type) ? 2 : 1) + (type.width == 64 ? 3 : 0));
}

std::string typeName(const SPIRType& type) {
  const std::string scalar = isReal(type) ? "float" : isSigned(type) ? "int" : "uint";
  if (type.vecsize == 1) return type.width == 32 ? scalar : fmt::format("{}{}_t", scalar, type.width);
  const std::string prefix =
      type.width != 32 ? fmt::format("{}{}", scalar[0], type.width) : scalar.substr(0, !isReal(type));
  if (type.columns == 1) return fmt::format("{}vec{}", prefix, type.vecsize);
  return fmt::format("{}mat{}{}", prefix, type.columns,
                     type.columns == type.vecsize ? "" : fmt::format("x{}", type.vecsize));
}

uint64_t bitsAt(observer::Bytes bytes, uint64_t offset, uint32_t size) {
  uint64_t bits = 0;
  if (offset + size <= bytes.size()) std::memcpy(&bits, bytes.data() + offset, size);
  return bits;
}

double numberOf(const SPIRType& type, uint64_t bits) {
  if (type.basetype == SPIRType::Half) return smallFloat(static_cast<uint16_t>(bits));
  if (type.basetype == SPIRType::Float) return std::bit_cast<float>(static_cast<uint32_t>(bits));
  if (type.basetype == SPIRType::Double) return std::bit_cast<double>(bits);
  const uint32_t spare = 64 - std::max(type.width, 1U);
  return isSigned(type) ? static_cast<double>(static_cast<int64_t>(bits << spare) >> spare) : static_cast<double>(bits);
}

}  // namespace

class Reflection::Module : public spirv_cross::Compiler {
 public:
  explicit Module(const observer::BoundShader& shader)
      : Compiler(shader.spirv.data(), shader.spirv.size()), isMesh_(shader.stage == VK_SHADER_STAGE_MESH_BIT_EXT) {
    specialize(*this, shader);
  }

  // Follows a word of an input or output down to its scalar or vector.
  Variable leafAt(const observer::Column& column) const {
    std::string name = get_name(column.variable);
    const SPIRType* type = &get_variable_data_type(get<spirv_cross::SPIRVariable>(column.variable));
    if (isMesh_) type = &get_type(type->parent_type);
    for (uint32_t word = column.word;
         !type->array.empty() || type->columns > 1 || type->basetype == SPIRType::Struct;) {
      if (type->array.empty() && type->basetype == SPIRType::Struct) {
        uint32_t member = 0;
        while (member + 1 < type->member_types.size() && word >= wordsOf(memberType(*type, member)))
          word -= wordsOf(memberType(*type, member++));
        const std::string& memberName = get_member_name(type->self, member);
        name = memberName.empty() ? "" : name.empty() ? memberName : fmt::format("{}.{}", name, memberName);
        type = &memberType(*type, member);
      } else {
        type = &get_type(type->parent_type);
        const uint32_t each = std::max(wordsOf(*type), 1U);
        if (!name.empty()) name += fmt::format("[{}]", word / each);
        word %= each;
      }
    }
    return {name, numberTypeOf(*type)};
  }

  ResourceInfo resource(uint32_t variable) const {
    const SPIRType& type = get_type_from_variable(variable);
    ResourceInfo info = {get_name(variable), "sampler"};
    if (type.basetype == SPIRType::Struct) {
      if (info.name.empty()) info.name = get_name(type.self);
      const bool isStorage =
          type.storage == spv::StorageClassStorageBuffer || has_decoration(type.self, spv::DecorationBufferBlock);
      info.kind = isStorage ? "storage buffer" : "uniform buffer";
    } else if (type.basetype != SPIRType::Sampler) {
      info.kind = type.image.dim == spv::DimBuffer        ? "texel buffer"
                  : type.image.dim == spv::DimSubpassData ? "input attachment"
                  : type.image.sampled == 2               ? "storage image"
                                                          : "texture";
    }
    return info;
  }

  std::vector<Property> decodeBlock(uint32_t variable, observer::Bytes bytes) const {
    size_t budget = kMaxProperties;
    std::vector<Property> members = decodeMembers(get_type(get_type_from_variable(variable).self), bytes, 0, budget);
    // SPIRV-Cross sees only access chains straight into a single block, so finding none proves nothing.
    if (!get_type_from_variable(variable).array.empty()) return members;
    const auto used = get_active_buffer_ranges(variable);
    for (uint32_t i = 0; i < members.size() && !used.empty(); ++i)
      members[i].isUnused = std::ranges::count(used, i, &spirv_cross::BufferRange::index) == 0;
    return members;
  }

  std::vector<Property> constants() const {
    std::vector<Property> all;
    for (const auto& [id, constantId] : get_specialization_constants()) {
      const spirv_cross::SPIRConstant& constant = get_constant(id);
      const SPIRType& type = get_type(constant.constant_type);
      const bool isFlag = type.basetype == SPIRType::Boolean;
      all.push_back({get_name(id).empty() ? fmt::format("constant {}", constantId) : get_name(id),
                     isFlag ? "bool" : typeName(type),
                     "",
                     {isFlag ? constant.scalar() != 0
                             : numberOf(type, type.width == 64 ? constant.scalar_u64() : constant.scalar())}});
    }
    return all;
  }

 private:
  struct Place {
    uint64_t offset = 0;
    uint32_t matrixStride = 0;
    bool isRowMajor = false;
  };

  const SPIRType& memberType(const SPIRType& type, uint32_t member) const {
    return get_type(type.member_types[member]);
  }
  uint32_t lengthOf(const SPIRType& array) const {
    return array.array_size_literal.back() ? array.array.back() : evaluate_constant_u32(array.array.back());
  }

  uint32_t wordsOf(const SPIRType& type) const {
    if (!type.array.empty()) return lengthOf(type) * wordsOf(get_type(type.parent_type));
    uint32_t words = 0;
    for (uint32_t i = 0; i < type.member_types.size(); ++i) words += wordsOf(memberType(type, i));
    return type.basetype == SPIRType::Struct ? words : type.vecsize * type.columns * (type.width == 64 ? 2 : 1);
  }

  std::vector<Property> decodeMembers(const SPIRType& type, observer::Bytes bytes, uint64_t offset,
                                      size_t& budget) const {
    std::vector<Property> members;
    for (uint32_t i = 0; i < type.member_types.size(); ++i) {
      const auto has = [&](spv::Decoration which) { return has_member_decoration(type.self, i, which); };
      const Place place = {offset + get_member_decoration(type.self, i, spv::DecorationOffset),
                           has(spv::DecorationMatrixStride) ? type_struct_member_matrix_stride(type, i) : 0,
                           has(spv::DecorationRowMajor)};
      const std::string& name = get_member_name(type.self, i);
      members.push_back(
          decode(name.empty() ? fmt::format("member {}", i) : name, type.member_types[i], bytes, place, budget));
    }
    return members;
  }

  Property decodeArray(Property array, uint32_t id, observer::Bytes bytes, Place place, size_t& budget) const {
    const SPIRType& type = get_type(id);
    const uint32_t stride = std::max(get_decoration(id, spv::DecorationArrayStride), 1U);
    const uint64_t length =
        lengthOf(type) != 0 ? lengthOf(type) : (bytes.size() - std::min<uint64_t>(place.offset, bytes.size())) / stride;
    for (uint32_t i = 0; i < std::min<uint64_t>(length, kMaxElements) && budget > 0; ++i, place.offset += stride)
      array.members.push_back(decode(fmt::format("[{}]", i), type.parent_type, bytes, place, budget));
    array.type = fmt::format("{}[{}]", array.members.empty() ? "" : array.members[0].type, length);
    if (array.members.size() < length) array.text = fmt::format("the first {}", array.members.size());
    return array;
  }

  Property decode(const std::string& name, uint32_t id, observer::Bytes bytes, Place place, size_t& budget) const {
    budget -= budget > 0;
    const SPIRType& type = get_type(id);
    Property property = {name};
    if (type.pointer && type.pointer_depth > get_type(type.parent_type).pointer_depth)
      return {name, "address", fmt::format("{:#x}", bitsAt(bytes, place.offset, 8)), {}, {}, place.offset, 8};
    if (!type.array.empty()) return decodeArray(property, id, bytes, place, budget);
    if (type.basetype == SPIRType::Struct)
      return {name, get_name(type.self), "", {}, decodeMembers(type, bytes, place.offset, budget)};
    property.type = typeName(type);
    const uint32_t size = type.width / 8;
    const bool isByRows = type.columns > 1 && place.isRowMajor;
    for (uint64_t column = 0; column < type.columns; ++column) {
      Property& to = type.columns > 1 ? property.members.emplace_back(fmt::format("column {}", column)) : property;
      for (uint64_t row = 0; row < type.vecsize; ++row) {
        const uint64_t offset = place.offset + (isByRows ? row * place.matrixStride + column * size
                                                         : column * place.matrixStride + row * size);
        const uint64_t bits = bitsAt(bytes, offset, size);
        if (row == 0) to.offset = offset;
        to.size = offset + size - to.offset;
        to.numbers.push_back(numberOf(type, bits));
        // A double cannot hold every such integer.
        if (size == 8 && !isReal(type))
          to.text += (row > 0 ? ", " : "") + (isSigned(type) ? fmt::to_string(int64_t(bits)) : fmt::to_string(bits));
      }
    }
    return property;
  }

  bool isMesh_;
};

namespace {

template <class Work>
auto orNothing(bool isPossible, Work work) -> decltype(work()) {
  try {
    if (isPossible) return work();
  } catch (const spirv_cross::CompilerError&) {
    return {};
  }
  return {};
}

}  // namespace

Reflection::Reflection(const observer::BoundShader& shader)
    : module_(orNothing(true, [&] { return std::make_unique<Module>(shader); })) {}

Reflection::~Reflection() = default;

std::vector<Variable> Reflection::variables(std::span<const observer::Column> columns) const {
  std::vector<uint32_t> order(columns.size());
  for (uint32_t i = 0; i < order.size(); ++i) order[i] = i;
  const auto builtInOf = [&](uint32_t i) {
    return std::ranges::find(kBuiltIns, columns[i].builtIn, &BuiltIn::builtIn);
  };
  std::ranges::sort(order, {},
                    [&](uint32_t i) { return std::tuple(builtInOf(i), columns[i].builtIn, columns[i].index); });

  std::vector<Variable> variables;
  const observer::Column* previous = nullptr;
  for (const uint32_t i : order) {
    const observer::Column& column = columns[i];
    Variable variable;
    if (column.builtIn == column.kUser) {
      variable = orNothing(module_ != nullptr, [&] { return module_->leafAt(column); });
      variable.location = column.index / 4;
      if (variable.name.empty()) variable.name = fmt::format("location {}", variable.location);
    } else if (const BuiltIn* known = builtInOf(i); known != std::end(kBuiltIns)) {
      variable = {.name = known->name, .type = known->type, .isPosition = known->builtIn == spv::BuiltInPosition};
    } else {
      variable.name = fmt::format("built-in {}", column.builtIn);
    }
    variable.isPerPrimitive = column.isPerPrimitive;
    if (!previous || variables.back().name != variable.name || previous->variable != column.variable)
      variables.push_back(variable);
    variables.back().columns.push_back(i);
    previous = &column;
  }
  // Names are keys, and a shader may give one twice.
  std::map<std::string, int> uses;
  for (Variable& variable : variables) {
    if (const int earlier = uses[variable.name]++; earlier > 0) variable.name += fmt::format(" ({})", earlier + 1);
  }
  return variables;
}

ResourceInfo Reflection::resource(uint32_t variable) const {
  return orNothing(module_ != nullptr, [&] { return module_->resource(variable); });
}

std::vector<Property> Reflection::decodeBlock(uint32_t variable, observer::Bytes bytes) const {
  return orNothing(module_ != nullptr, [&] { return module_->decodeBlock(variable, bytes); });
}

std::vector<Property> Reflection::decodePushConstants(observer::Bytes bytes) const {
  return orNothing(module_ != nullptr, [&] {
    const auto blocks = module_->get_shader_resources(module_->get_active_interface_variables()).push_constant_buffers;
    return blocks.empty() ? std::vector<Property>() : module_->decodeBlock(blocks[0].id, bytes);
  });
}

std::vector<Property> Reflection::specializationConstants() const {
  return orNothing(module_ != nullptr, [&] { return module_->constants(); });
}

}  // namespace vkreel::analysis
