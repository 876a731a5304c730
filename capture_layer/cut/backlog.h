#pragma once

#include <vector>

#include "format/container/record.h"

namespace vkreel::layer {

// Records that have not been followed yet. Between two frames a program sweeps the caches, so following the records of
// several frames in one go takes half as long as following each as it comes.
class Backlog {
 public:
  bool isEmpty() const { return records_.empty(); }

  // False if there is no room for it.
  bool add(const Record& record) {
    if (bodies_.size() + record.body.size() > kCapacity || records_.size() == kMostRecords) return false;
    // The room is taken at once, so the bodies stay where they are.
    uint8_t* copy = bodies_.reserve(kCapacity - bodies_.size());
    records_.emplace_back(record).body = {copy, record.body.size()};
    bodies_.append(record.body);
    return true;
  }

  template <class Visit>
  void drain(Visit visit) {
    for (const Record& record : records_) visit(record);
    records_.clear();
    bodies_.clear();
  }

 private:
  static constexpr size_t kCapacity = 1 << 20;
  static constexpr size_t kMostRecords = 8192;

  ByteBuffer bodies_;
  std::vector<Record> records_;
};

}  // namespace vkreel::layer
