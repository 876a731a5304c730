#include "tests/fuzz/trace_files.h"

#include <fcntl.h>
#include <xxhash.h>

#include <system_error>

#include "format/container/header.h"
#include "format/container/journal.h"
#include "tests/fuzz/message.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::fuzz {
namespace {

template <class Number>
std::string bytesOfNumber(Number number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

// Of raw blocks, with no checksum and a window of 128 KiB (RFC 8878, section 3.1.1).
std::string frameOf(std::string_view content) {
  constexpr size_t kBlockSize = 128 << 10;
  std::string frame("\x28\xB5\x2F\xFD\x00\x38", 6);
  do {
    const std::string_view block = content.substr(0, kBlockSize);
    content.remove_prefix(block.size());
    frame.append(bytesOfNumber(block.size() << 3 | size_t{content.empty()}), 0, 3).append(block);
  } while (!content.empty());
  return frame;
}

std::string indexFrameOf(const std::string& index) {
  return bytesOfNumber(uint32_t{0x184D2A5E}) + bytesOfNumber(static_cast<uint32_t>(index.size() + 24)) + index +
         bytesOfNumber(XXH3_64bits(index.data(), index.size())) + bytesOfNumber(uint64_t{index.size()}) + "vkreelix";
}

std::string writeFileOf(const Message& parts) {
  static const test::ScratchFolder folder;
  std::string path = folder / "input.vkreel";
  // Some file systems write a file out at once if it is truncated and filled again.
  std::filesystem::remove(path);
  const File file(path, O_WRONLY | O_CREAT);
  uint64_t streamSize = 0;
  bool hasJournal = false;
  const auto check = [&](int error) {
    if (error != 0) throw std::system_error(error, std::generic_category(), path);
  };
  for (const auto& [part, type, value, content] : parts) {
    if (part == kJournal) {
      if (!std::exchange(hasJournal, true)) check(file.writeAt(file.size(), journal::kMarker));
      const uint64_t slot = (file.size() / journal::kSlotAlignment + 1) * journal::kSlotAlignment;
      check(journal::writePiece(file, slot, streamSize, asBytes(content)));
    } else {
      const std::string bytes = part == kFrame ? frameOf(content) : part == kIndex ? indexFrameOf(content) : content;
      check(file.writeAt(file.size(), asBytes(bytes)));
    }
    if (part == kFrame || part == kJournal) streamSize += content.size();
  }
  return path;
}

}  // namespace

std::string writeParts(std::string_view parts) { return writeFileOf(parseMessage(parts)); }

std::string writeStream(std::string_view stream) {
  ByteBuffer header;
  Header{.magic = std::string(kMagic), .formatVersion = kFormatVersion}.write(header);
  return writeFileOf({{.number = kFrame, .content = std::string(asText(header.bytes())).append(stream)}});
}

}  // namespace vkreel::fuzz
