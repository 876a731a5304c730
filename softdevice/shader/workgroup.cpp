#include "softdevice/shader/workgroup.h"

#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/shader/invocations.h"
#include "softdevice/shader/rewrite.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {
namespace {

using namespace jit;

Value builtInValue(const Shader& shader, Varying varying, Int index) {
  const int axis = varying.index % 3;
  const std::array<uint32_t, 3>& size = shader.workgroupSize;
  const Int along = divide(index, std::array{1U, size[0], size[0] * size[1]}[axis], false);
  const Int local = along - divide(along, size[axis], false) * size[axis];
  const Int group = read(argument(1), &Workgroup::id, axis);
  switch (varying.builtIn) {
    case spv::BuiltInNumWorkgroups:
      return read(argument(0), &Dispatch::count, axis);
    case spv::BuiltInWorkgroupSize:
      return Int(size[axis]);
    case spv::BuiltInWorkgroupId:
      return group;
    case spv::BuiltInLocalInvocationId:
      return local;
    case spv::BuiltInGlobalInvocationId:
      return group * size[axis] + local;
    case spv::BuiltInLocalInvocationIndex:
      return index;
    case spv::BuiltInSubgroupId:
      return divide(index, kSubgroupSize, false);
    case spv::BuiltInNumSubgroups:
      return Int(divideRoundingUp<uint32_t>(shader.invocationsPerWorkgroup(), kSubgroupSize));
    case spv::BuiltInDrawIndex:
      return read(argument(0), &Dispatch::drawIndex);
    case spv::BuiltInViewIndex:
    case spv::BuiltInMeshViewIndicesNV:
      return read(argument(0), &Dispatch::viewIndex);
    case spv::BuiltInMeshViewCountNV:
      return Int(1);
    default:
      return Int(0);
  }
}

void emitCluster(const Shader& shader, const Translator& outputs, Bool mask, Int earlierDispatches, Int invocation) {
  Components words = {earlierDispatches, invocation};
  for (uint32_t builtIn = kClusterIndexCount; builtIn <= kClusterId; ++builtIn) {
    const bool isOne = builtIn == kClusterInstanceCount && shader.findOutput(Varying::of(builtIn)) == nullptr;
    words.push_back(isOne ? Int(1) : outputs.output(Varying::of(builtIn)));
  }
  const Pointer cluster = stackBytes(sizeof(Cluster));
  forEachBit(laneBits(mask), [&](Int lane) {
    for (uint32_t i = 0; i < words.size(); ++i) store(cluster + i * 4, extract(words[i], lane));
    call(read(argument(1), &Workgroup::addCluster), {argument(1), cluster});
  });
}

void addCluster(const Workgroup* workgroup, const Cluster* cluster) noexcept {
  if (workgroup->clusters->size() <= kMaxClustersPerWorkgroup) workgroup->clusters->push_back(*cluster);
}

}  // namespace

void emitWorkgroup(const Shader* shader, const uint8_t& /*state*/, std::span<const ImageState> images) {
  emitInvocations(*shader, [&](Int first, Bool running) {
    const Int index = first + laneIndex();
    StageContext context = {.imageStates = images, .running = running, .live = running};
    atEntry([&] { context.bindings = address(argument(0), &Dispatch::bindings); });
    context.input = [&](const InterfaceSlot& slot) { return builtInValue(*shader, slot.varying, index); };
    context.sharedMemory = read(argument(1), &Workgroup::sharedMemory);
    context.payload = read(argument(1), &Workgroup::payload);
    context.outputBlock = read(argument(1), &Workgroup::outputs);
    context.counts = address(argument(1), &Workgroup::counts);
    const Variable<Int> dispatches(spread(Int(0)));
    if (shader->stage == VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI) {
      context.emit = [&](const Translator& outputs, Bool mask, uint32_t /*stream*/, bool /*endsPrimitive*/) {
        emitCluster(*shader, outputs, mask, dispatches.get(), index);
        dispatches.set(dispatches.get() + 1, mask);
      };
    }
    const Translator translated(*shader, context);
  });
}

void runWorkgroup(Routine& routine, const Shader& shader, const Dispatch& dispatch, Workgroup& workgroup) {
  thread_local std::vector<uint8_t> sharedMemory;
  sharedMemory.assign(shader.sharedBytes, 0);
  workgroup.sharedMemory = sharedMemory.data();
  workgroup.addCluster = addCluster;
  runInvocations(routine, shader, &dispatch, &workgroup, shader.invocationsPerWorkgroup());
}

}  // namespace vkreel::soft
