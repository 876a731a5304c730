#include "format/screenshot/png.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <cstdio>

#include "format/container/file.h"
#include "format/error.h"

namespace vkreel {
namespace {

constexpr uint8_t kSignature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
constexpr uint8_t kEightBitRgb[] = {8, 2, 0, 0, 0};
constexpr uint8_t kFilterUp = 2;

void appendBigEndian(ByteBuffer& out, uint32_t value) {
  uint8_t bytes[4];
  store(bytes, __builtin_bswap32(value));
  out.append(bytes);
}

void appendChunk(ByteBuffer& out, std::string_view type, Bytes content) {
  appendBigEndian(out, static_cast<uint32_t>(content.size()));
  const size_t start = out.size();
  out.append(asBytes(type));
  out.append(content);
  appendBigEndian(out, static_cast<uint32_t>(crc32_z(0, out.data() + start, out.size() - start)));
}

ByteBuffer compressRows(size_t rowSize, size_t height, Bytes rgb) {
  std::vector<uint8_t> filtered((rowSize + 1) * height);
  const std::vector<uint8_t> zeros(rowSize);
  for (size_t y = 0; y < height; ++y) {
    const uint8_t* row = rgb.data() + y * rowSize;
    const uint8_t* above = y == 0 ? zeros.data() : row - rowSize;
    uint8_t* out = &filtered[y * (rowSize + 1)];
    *out++ = kFilterUp;
    for (size_t x = 0; x < rowSize; ++x) out[x] = static_cast<uint8_t>(row[x] - above[x]);
  }
  ByteBuffer compressed;
  uLongf size = compressBound(filtered.size());
  uint8_t* start = compressed.reserve(size);
  if (compress2(start, &size, filtered.data(), filtered.size(), Z_BEST_SPEED) != Z_OK) throw std::bad_alloc();
  compressed.commit(start + size);
  return compressed;
}

}  // namespace

void writePng(const std::string& path, uint32_t width, uint32_t height, Bytes rgb) {
  ByteBuffer header;
  appendBigEndian(header, width);
  appendBigEndian(header, height);
  header.append(kEightBitRgb);
  ByteBuffer png;
  png.append(kSignature);
  appendChunk(png, "IHDR", header.bytes());
  appendChunk(png, "IDAT", compressRows(size_t{3} * width, height, rgb).bytes());
  appendChunk(png, "IEND", {});

  const std::string partial = path + ".partial";
  const File file(partial, O_WRONLY | O_CREAT | O_TRUNC);
  int error = file.isOpen() ? file.writeAt(0, png.bytes()) : errno;
  if (error == 0 && std::rename(partial.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) {
    ::unlink(partial.c_str());
    throw Error("cannot write " + path + ": " + errorText(error));
  }
}

}  // namespace vkreel
