#include "format/wire/wire.h"

#include <algorithm>

#include "format/error.h"

namespace vkreel::wire {

void widenLength(ByteBuffer& out, size_t start) {
  const size_t length = out.size() - start;
  uint8_t prefix[kMaxVarint];
  const auto extra = static_cast<size_t>(putVarint(prefix, length) - prefix) - 1;
  out.commit(out.reserve(extra) + extra);
  std::memmove(out.data() + start + extra, out.data() + start, length);
  std::memcpy(out.data() + start - 1, prefix, extra + 1);
}

void Reader::fail(const char* what) { throw Error(std::string("malformed protobuf data: ") + what); }

size_t countVarints(Bytes bytes) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t count = 0;
  for (; bytes.size() >= 8; bytes = bytes.subspan(8))
    count += static_cast<size_t>((~load<uint64_t>(bytes.data()) >> 7 & kOnes) * kOnes >> 56);
  return count + static_cast<size_t>(std::ranges::count_if(bytes, [](uint8_t byte) { return byte < 0x80; }));
}

}  // namespace vkreel::wire
