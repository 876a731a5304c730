#include "softdevice/shader/memory_layout.h"

namespace vkreel::soft {

uint32_t LaidOutType::stride(const Module& module) const {
  if (!isExplicit) return module.wordCount(module.memberType(type, 0)) * 4;
  const spv::Op op = module[type].op;
  const uint32_t scalarBytes = module.scalarOf(type).bits / 8;
  if (op == spv::OpTypeVector) return isRowMajor ? matrixStride : scalarBytes;
  if (op == spv::OpTypeMatrix) return isRowMajor ? scalarBytes : matrixStride;
  return module.decoration(type, spv::DecorationArrayStride).value_or(0);
}

uint32_t LaidOutType::offsetOf(const Module& module, uint32_t index) const {
  if (module[type].op != spv::OpTypeStruct) return index * stride(module);
  if (isExplicit) return module.decoration(type, spv::DecorationOffset, index).value_or(0);
  uint32_t words = 0;
  for (uint32_t before = 0; before < index; ++before) words += module.wordCount(module.memberType(type, before));
  return words * 4;
}

LaidOutType LaidOutType::member(const Module& module, uint32_t index) const {
  LaidOutType result = *this;
  result.type = module.memberType(type, index);
  if (module[type].op == spv::OpTypeStruct) {
    result.matrixStride = module.decoration(type, spv::DecorationMatrixStride, index).value_or(0);
    result.isRowMajor = result.matrixStride != 0 && module.decoration(type, spv::DecorationRowMajor, index);
  }
  return result;
}

uint64_t LaidOutType::size(const Module& module) const {
  const uint32_t count = module.memberCount(type);
  if (!isExplicit) return uint64_t{module.wordCount(type)} * 4;
  if (count == 0) return uint64_t{module.componentCount(type)} * module.scalarOf(type).bits / 8;
  uint64_t end = 0;
  for (uint32_t index = module[type].op == spv::OpTypeStruct ? 0 : count - 1; index < count; ++index) {
    end = std::max(end, offsetOf(module, index) + member(module, index).size(module));
  }
  return end;
}

void LaidOutType::forEachComponent(const Module& module, const std::function<void(uint32_t, Scalar)>& visit,
                                   uint32_t start) const {
  const uint32_t count = module.memberCount(type);
  if (module.isVariablePointer(type)) {
    for (const uint32_t offset : {0, 8, 12}) visit(start + offset, {spv::OpTypePointer, offset == 0 ? 64 : 32});
  } else if (count == 0 && module.componentCount(type) == 1) {
    visit(start, module.scalarOf(type));
  }
  for (uint32_t i = 0; i < count; ++i) member(module, i).forEachComponent(module, visit, start + offsetOf(module, i));
}

}  // namespace vkreel::soft
