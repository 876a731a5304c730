// Lets a device's memory move back and forth in time.
//
// While it runs, all that memory is write-protected, and a handler for SIGSEGV saves each granule at its first write.
// So no way of writing can be overlooked, whether by a command, a shader or the host, and memory that does not change
// costs nothing. A step holds the other contents of the granules that it changed, and moving over it swaps them.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <vector>

namespace vkreel::soft {

class Journal {
 public:
  Journal() = default;
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal() { stop(); }

  // Each is a mapping of its own, and holds zeros when it is added. None may be removed while there are steps.
  void add(std::span<uint8_t> memory);
  void remove(std::span<uint8_t> memory);
  bool holds(const uint8_t* address);

  void start();
  // Both leave memory as it is, and forget all steps. After the first, it goes on running.
  void forget();
  void stop();

  // Makes a step of what was written since the last one. There is none if that is nothing, unless it is `forced`.
  void endStep(bool forced);
  size_t steps() const { return steps_.size(); }
  // False if the step changed none of the bytes.
  bool mayChange(size_t step, std::span<const uint8_t> bytes) const;
  // To the moment when there were this many steps. It undoes all trials.
  void moveTo(size_t position);

  // Trials are steps that branch off from the position, and are only ever undone.
  void endTrial() { trials_.push_back(seal()); }
  void undoTrial();
  void mergeOldestTrials();

  // For the signal handler: whether this journal has made the address writable.
  bool onFault(const uint8_t* address);

 private:
  struct Recycle {
    void operator()(uint8_t* bytes) const;
  };
  struct Granule {
    std::unique_ptr<uint8_t[], Recycle> other;  // null for zeros
    size_t size = 0;
  };
  using Step = std::map<uint8_t*, Granule>;

  std::span<uint8_t> find(const uint8_t* address) const;
  Step seal();
  static void exchange(Step& step);

  std::mutex mutex_;  // for the next four. It is never held during a write to protected memory.
  std::map<const uint8_t*, std::span<uint8_t>> memory_;
  std::set<const uint8_t*> untouched_;  // granules that were added while it ran, and are still zeros
  Step open_;
  bool isRunning_ = false;
  std::vector<Step> steps_;
  std::vector<Step> trials_;
  size_t position_ = 0;
};

}  // namespace vkreel::soft
