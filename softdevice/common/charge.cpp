#include "softdevice/common/charge.h"

#include <atomic>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

std::atomic<uint64_t> chargedBytes[2];  // by kind
std::atomic<uint64_t> totalLimit = 0;

}  // namespace

void limitTotalMemory(uint64_t bytes) { totalLimit = bytes; }

void Charge::add(uint64_t bytes) {
  if (bytes == 0) return;
  const uint64_t ofKind = chargedBytes[kind_] += bytes;
  const uint64_t total = ofKind + chargedBytes[1 - kind_];
  const bool isPastObjects = kind_ == kObject && ofKind > kMaxObjectBytes;
  if (const uint64_t limit = totalLimit; isPastObjects || (limit != 0 && total > limit)) {
    chargedBytes[kind_] -= bytes;
    throw Error(kind_ == kObject ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_ERROR_OUT_OF_DEVICE_MEMORY,
                isPastObjects
                    ? "the software device's objects would take more than " + std::to_string(kMaxObjectBytes >> 30) +
                          " GiB, the limit on total allocation: found " + std::to_string(ofKind) + " bytes"
                    : "the software device would take more than " + std::to_string(limit >> 20) +
                          " MiB, the limit in VKREEL_SOFT_MEMORY: found " + std::to_string(total) + " bytes");
  }
  bytes_ += bytes;
}

void Charge::refund() const { chargedBytes[kind_] -= bytes_; }

}  // namespace vkreel::soft
