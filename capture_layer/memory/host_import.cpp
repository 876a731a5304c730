#include "capture_layer/memory/host_import.h"

#include "capture_layer/memory/mapping.h"
#include "capture_layer/recorder.h"

namespace vkreel::layer {
namespace {

struct Import {
  ByteRange addresses;
  std::weak_ptr<uint8_t> standIn;
};

constinit std::mutex mutex;
constinit std::vector<Import>* imports = nullptr;

}  // namespace

std::shared_ptr<uint8_t> HostImport::standInFor(const uint8_t* pointer, uint64_t size, Recorder& recorder) {
  const ByteRange wanted{reinterpret_cast<uintptr_t>(pointer), size};
  const std::scoped_lock lock(mutex);
  if (!imports) imports = new std::vector<Import>;
  std::erase_if(*imports, [](const Import& import) { return import.standIn.expired(); });
  for (const auto& [addresses, weakStandIn] : *imports) {
    const std::shared_ptr<uint8_t> standIn = weakStandIn.lock();
    if (!standIn || wanted.end() <= addresses.offset || addresses.end() <= wanted.offset) continue;
    if (addresses.offset <= wanted.offset && wanted.end() <= addresses.end()) {
      recorder.warn("an import of host memory lies within another; they are tracked and replayed as separate memory");
      return {standIn, standIn.get() + (wanted.offset - addresses.offset)};
    }
    recorder.warn("two imports of host memory overlap in part; the device sees them as one only after a wait");
  }
  std::shared_ptr<uint8_t> standIn = mapAnonymous(size);
  imports->push_back({wanted, standIn});
  return standIn;
}

std::mutex& HostImport::listMutex() { return mutex; }

}  // namespace vkreel::layer
