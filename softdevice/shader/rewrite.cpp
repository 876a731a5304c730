#include "softdevice/shader/rewrite.h"

#include <algorithm>

namespace vkreel::soft {
namespace {

constexpr uint32_t kCapabilityFloatControls2 = 6029;
constexpr uint32_t kExecutionModeFastMathDefault = 6028;
constexpr uint32_t kExecutionModelCluster = 6272;
constexpr uint32_t kCapabilityCluster = 6273;
constexpr uint32_t kOpDispatchCluster = 6282;

using Words = std::span<uint32_t>;

// `edit` may change an instruction's words, and says whether to keep it. What is malformed is left for the validator.
template <class Edit>
std::vector<uint32_t> rewrite(std::span<const uint32_t> words, const Edit& edit) {
  size_t at = std::min(kHeaderWords, words.size());
  std::vector<uint32_t> result(words.begin(), words.begin() + static_cast<ptrdiff_t>(at));
  while (at < words.size()) {
    const size_t stated = words[at] >> 16;
    const bool isWhole = stated > 0 && stated <= words.size() - at;
    const std::span<const uint32_t> instruction = words.subspan(at, isWhole ? stated : words.size() - at);
    result.insert(result.end(), instruction.begin(), instruction.end());
    if (isWhole && !edit(words[at] & 0xffff, Words(result).last(stated))) result.resize(result.size() - stated);
    at += instruction.size();
  }
  return result;
}

bool has(Words instruction, size_t index, uint32_t value) {
  return index < instruction.size() && instruction[index] == value;
}

// A decoration and its one operand, or nothing for any other instruction.
Words decorationOf(uint32_t op, Words instruction) {
  const bool fits =
      (op == spv::OpDecorate && instruction.size() == 4) || (op == spv::OpMemberDecorate && instruction.size() == 5);
  return fits ? instruction.last(2) : Words();
}

}  // namespace

std::vector<uint32_t> withoutFloatControls(std::span<const uint32_t> words) {
  return rewrite(words, [](uint32_t op, Words instruction) {
    return !(op == spv::OpCapability && has(instruction, 1, kCapabilityFloatControls2)) &&
           !(op == spv::OpExecutionModeId && has(instruction, 2, kExecutionModeFastMathDefault)) &&
           !has(decorationOf(op, instruction), 0, spv::DecorationFPFastMathMode);
  });
}

std::vector<uint32_t> clusterAsCompute(std::span<const uint32_t> words, spv::Op dispatch) {
  return rewrite(words, [&](uint32_t op, Words instruction) {
    if (op == spv::OpCapability && has(instruction, 1, kCapabilityCluster)) instruction[1] = spv::CapabilityShader;
    if (op == spv::OpEntryPoint && has(instruction, 1, kExecutionModelCluster))
      instruction[1] = spv::ExecutionModelGLCompute;
    if (op == kOpDispatchCluster) instruction[0] += dispatch - kOpDispatchCluster;
    const Words decoration = decorationOf(op, instruction);
    if (has(decoration, 0, spv::DecorationBuiltIn) && decoration[1] >= kClusterIndexCount &&
        decoration[1] <= kClusterShadingRate) {
      decoration[0] = spv::DecorationLocation;
    }
    return true;
  });
}

std::vector<uint32_t> withClusterBuiltIns(std::span<const uint32_t> words) {
  return rewrite(words, [](uint32_t op, Words instruction) {
    const Words decoration = decorationOf(op, instruction);
    if (has(decoration, 0, spv::DecorationLocation) && decoration[1] >= kClusterIndexCount)
      decoration[0] = spv::DecorationBuiltIn;
    return true;
  });
}

}  // namespace vkreel::soft
