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
  return static_cast<size_t>(std::ranges::count_if(bytes, [](uint8_t byte) { return byte < 0x80; }));
}

}  // namespace vkreel::wire
