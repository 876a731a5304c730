#include "softdevice/observation/journal.h"

#include <sys/mman.h>

#include <algorithm>
#include <csignal>
#include <cstring>

#include <utility>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

// Large, because each costs a signal, and because a process may have only some 65,000 mappings.
constexpr size_t kGranuleBytes = 256 << 10;
constexpr size_t kMostSpares = 256;

struct Running {
  std::mutex mutex;
  std::vector<Journal*> journals;
  struct sigaction previous = {};
};

Running& running() {
  static Running& instance = *new Running;  // a fault may come during the process's exit
  return instance;
}

// The faults that a journal causes come from plain stores, never from inside malloc or under its own locks. So unlike
// most handlers, this one may allocate and lock.
void handleFault(int, siginfo_t* fault, void*) {
  const std::lock_guard lock(running().mutex);
  const auto* address = static_cast<const uint8_t*>(fault->si_addr);
  if (std::ranges::any_of(running().journals, [&](Journal* journal) { return journal->onFault(address); })) return;
  sigaction(SIGSEGV, &running().previous, nullptr);  // the instruction will fault again
}

bool setWritable(uint8_t* first, size_t size, bool isWritable) {
  return mprotect(first, size, isWritable ? PROT_READ | PROT_WRITE : PROT_READ) == 0;
}

void mustSetWritable(uint8_t* first, size_t size, bool isWritable) {
  if (!setWritable(first, size, isWritable))
    throw Error(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot change the protection of device memory");
}

// New pages cost more than the copy that fills them.
struct Spares {
  std::mutex mutex;
  std::vector<uint8_t*> list;
};

Spares& spares() {
  static Spares& instance = *new Spares;
  return instance;
}

uint8_t* takeSpare() {
  const std::lock_guard lock(spares().mutex);
  if (spares().list.empty()) return new uint8_t[kGranuleBytes];
  uint8_t* bytes = spares().list.back();
  spares().list.pop_back();
  return bytes;
}

}  // namespace

void Journal::Recycle::operator()(uint8_t* bytes) const {
  const std::lock_guard lock(spares().mutex);
  spares().list.size() < kMostSpares ? spares().list.push_back(bytes) : delete[] bytes;
}

void Journal::exchange(Step& step) {
  for (auto& [first, granule] : step) {
    if (!granule.other) {
      granule.other.reset(takeSpare());
      std::memset(granule.other.get(), 0, granule.size);
    }
    mustSetWritable(first, granule.size, true);
    std::array<uint8_t, 4096> spare;
    for (size_t done = 0; done < granule.size; done += spare.size()) {
      const size_t size = std::min(spare.size(), granule.size - done);
      std::memcpy(spare.data(), first + done, size);
      std::memcpy(first + done, granule.other.get() + done, size);
      std::memcpy(granule.other.get() + done, spare.data(), size);
    }
    mustSetWritable(first, granule.size, false);
  }
}

void Journal::add(std::span<uint8_t> memory) {
  const std::lock_guard lock(mutex_);
  memory_[memory.data()] = memory;
  if (!isRunning_) return;
  mustSetWritable(memory.data(), memory.size(), false);
  for (size_t offset = 0; offset < memory.size(); offset += kGranuleBytes) untouched_.insert(&memory[offset]);
}

void Journal::remove(std::span<uint8_t> memory) {
  const std::lock_guard lock(mutex_);
  memory_.erase(memory.data());
  untouched_.erase(untouched_.lower_bound(memory.data()), untouched_.lower_bound(memory.data() + memory.size()));
}

std::span<uint8_t> Journal::find(const uint8_t* address) const {
  auto after = memory_.upper_bound(address);
  if (after == memory_.begin()) return {};
  const std::span<uint8_t> memory = (--after)->second;
  return address < memory.data() + memory.size() ? memory : std::span<uint8_t>();
}

bool Journal::holds(const uint8_t* address) {
  const std::lock_guard lock(mutex_);
  return !find(address).empty();
}

void Journal::start() {
  {
    const std::lock_guard lock(running().mutex);
    if (running().journals.empty()) {
      struct sigaction action = {};
      action.sa_sigaction = handleFault;
      action.sa_flags = SA_SIGINFO | SA_ONSTACK;
      sigaction(SIGSEGV, &action, &running().previous);
    }
    running().journals.push_back(this);
  }
  const std::lock_guard lock(mutex_);
  isRunning_ = true;
  for (const auto& [first, memory] : memory_) mustSetWritable(memory.data(), memory.size(), false);
}

void Journal::stop() {
  const std::scoped_lock lock(running().mutex, mutex_);
  if (!std::exchange(isRunning_, false)) return;
  for (const auto& [first, memory] : memory_) setWritable(memory.data(), memory.size(), true);
  std::erase(running().journals, this);
  if (running().journals.empty()) sigaction(SIGSEGV, &running().previous, nullptr);
  open_.clear();
  untouched_.clear();
  forget();
}

void Journal::forget() {
  steps_.clear();
  trials_.clear();
  position_ = 0;
}

bool Journal::onFault(const uint8_t* address) {
  const std::lock_guard lock(mutex_);
  const std::span<uint8_t> memory = find(address);
  if (memory.empty()) return false;
  const size_t offset = (address - memory.data()) / kGranuleBytes * kGranuleBytes;
  const size_t size = std::min(kGranuleBytes, memory.size() - offset);
  // Another thread may have been here first.
  const auto [entry, isNew] = open_.try_emplace(&memory[offset], Granule{nullptr, size});
  if (isNew && untouched_.erase(&memory[offset]) == 0) {
    entry->second.other.reset(takeSpare());
    std::memcpy(entry->second.other.get(), &memory[offset], size);
  }
  return setWritable(&memory[offset], size, true);
}

Journal::Step Journal::seal() {
  const std::lock_guard lock(mutex_);
  for (const auto& [first, granule] : open_) mustSetWritable(first, granule.size, false);
  std::erase_if(open_, [](const auto& entry) {
    return entry.second.other && std::memcmp(entry.first, entry.second.other.get(), entry.second.size) == 0;
  });
  return std::exchange(open_, {});
}

void Journal::endStep(bool forced) {
  if (Step step = seal(); forced || !step.empty()) steps_.push_back(std::move(step));
  position_ = steps_.size();
}

bool Journal::mayChange(size_t step, std::span<const uint8_t> bytes) const {
  auto after = steps_[step].lower_bound(const_cast<uint8_t*>(bytes.data() + bytes.size()));
  if (after == steps_[step].begin()) return false;
  const auto& [first, granule] = *--after;
  return first + granule.size > bytes.data();
}

void Journal::moveTo(size_t position) {
  while (!trials_.empty()) undoTrial();
  while (position_ > position) exchange(steps_[--position_]);
  while (position_ < position) exchange(steps_[position_++]);
}

void Journal::undoTrial() {
  exchange(trials_.back());
  trials_.pop_back();
}

// Where both changed a granule, the older one has the contents to go back to.
void Journal::mergeOldestTrials() {
  trials_[0].merge(trials_[1]);
  trials_.erase(trials_.begin() + 1);
}

}  // namespace vkreel::soft
