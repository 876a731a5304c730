// Holds what the queue executes against the rules that depend on the contents of memory. docs/check.md lists them.
//
// checker.cpp has the rules for commands, and checker_shaders.cpp those for shaders. Unless a method says otherwise,
// it is for the queue's thread.
#pragma once

#include <map>

#include "softdevice/checking/lifetimes.h"
#include "softdevice/observer.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct FaultLog;

class Checker {
 public:
  using Violation = observer::Violation;

  Checker(Queue& queue, const observer::Rules& rules);

  // For the host's threads. `robustness` is that of the stage, or else of its pipeline.
  ShaderChecks checksFor(const VkPipelineRobustnessCreateInfo& robustness) const;
  std::vector<observer::Stretch> takeAudit();

  void setRules(const observer::Rules& rules) { rules_ = rules; }
  void beginStretch(const observer::Tag& tag);
  void beginCommandBuffer() { copies_.clear(); }
  void reached(const observer::Tag& tag);

  void readArguments(const IndirectDraws& draws);
  void countDraw();
  // Each of these says whether the work can go ahead. The first also counts the draw.
  bool admits(const DrawCall& call);
  bool admitsDispatch(const GroupCount& base, const GroupCount& count);
  bool admitsAddress(VkDeviceAddress address, VkBufferUsageFlagBits usage, uint32_t alignment = 1);
  // For a rule that its caller has judged.
  void add(Violation violation);
  const observer::Rules& rules() const { return rules_; }

  // Bindings with a FaultLog, in which no descriptor points to what is gone. They last until collectFaults().
  ShaderBindings watch(const Shader& shader, const ShaderBindings& bindings);
  // No watched shader may be waiting to run.
  void collectFaults();

  Lifetimes lifetimes;

 private:
  struct Watched {
    const Shader* shader;
    const FaultLog* log;
    Violation place;
  };

  Violation place() const;
  void store(Violation violation);
  bool checkGroups(Violation::Kind kind, const observer::Rules::Groups& counts, const observer::Rules::Groups& limits);
  bool checkMeshDraw(const DrawCall& call);
  bool checkIndexRange(const DrawRange& range);
  bool checkVertexFetch(const DrawCall& call);

  uint32_t judge(uint32_t serial, bool isNull) const;
  BoundResource checkedCopy(const BoundResource& bound, const DescriptorSet* set);
  void collectAccesses(const Watched& watched, size_t resource);
  void collectMeshCounts(const Watched& watched);

  Executor& executor_;
  observer::Rules rules_;
  const bool isRobust_;
  observer::Tag command_;
  bool isIndirect_ = false;
  uint32_t draw_ = observer::kNone;  // the latest of this command

  std::mutex mutex_;  // for the next two
  std::vector<observer::Stretch> audit_{1};
  std::vector<size_t> awaitingDraw_;  // violations that the command's next draw is blamed for

  Arena memory_;
  std::vector<Watched> watched_;
  // No set changes while a command buffer runs, so its draws share their copies.
  std::map<std::pair<const Descriptor*, uint32_t>, std::vector<Descriptor>> copies_;
};

bool isRobust(VkPipelineRobustnessBufferBehavior behavior);

}  // namespace vkreel::soft
