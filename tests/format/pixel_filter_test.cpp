#include "format/container/pixel_filter.h"

#include <algorithm>
#include <random>

#include "tests/format/support/expect_error.h"
#include "tests/format/support/trace_fixture.h"

namespace vkreel {
namespace {

using PixelFilter = TraceFixture;

// As docs/format.md words it.
std::string undoByTheBook(const std::string& filtered) {
  const size_t n = filtered.size() / 64 * 16;
  std::string pixels = filtered;
  for (size_t i = 0; i < n; ++i) {
    for (size_t c = 0; c < 4; ++c) {
      const int green = c == 0 || c == 2 ? filtered[n + i] : 0;
      pixels[4 * i + c] = static_cast<char>(filtered[c * n + i] + green + (i == 0 ? 0 : pixels[4 * i - 4 + c]));
    }
  }
  return pixels;
}

// Opaque colours that wander slowly and never repeat.
std::string photograph(size_t size, uint32_t seed) {
  std::mt19937 random(seed);
  std::string pixels(size, '\xFF');
  for (size_t i = 4; i + 4 <= size; i += 4) {
    const uint32_t light = random() % 8;
    for (size_t c = 0; c < 3; ++c) pixels[i + c] = static_cast<char>(pixels[i + c - 4] + light + random() % 2);
  }
  return pixels;
}

TEST_F(PixelFilter, IsWhatTheDocsSayAtEverySize) {
  for (size_t size = 0; size < 300; ++size) {
    const std::string pixels = noise(size, size);
    std::string filtered(size, 0);
    std::string again(size, 0);
    filterPixels(asBytes(pixels), reinterpret_cast<uint8_t*>(filtered.data()));
    unfilterPixels(asBytes(filtered), reinterpret_cast<uint8_t*>(again.data()));
    ASSERT_EQ(undoByTheBook(filtered), pixels) << size;
    ASSERT_EQ(again, pixels) << size;
  }
}

TEST_F(PixelFilter, IsUsedOnlyWhereItPaysAndUndoneInAnyOrder) {
  // More than the reader keeps in memory.
  std::vector<std::string> payloads;
  for (uint32_t i = 0; i < 20; ++i) {
    payloads.insert(payloads.end(), {photograph(1'000'003, i), noise(i, 20'000), std::string(20'000 + i, 'x')});
  }
  {
    const auto writer = openWriter();
    for (const std::string& payload : payloads) {
      writer->storeBlob(asBytes(payload));
      writer->makeDurable();
    }
  }
  TraceReader reader(path_);
  for (Record record; reader.next(record);) {
    if (record.event != Event::Blob) continue;
    const Blob blob = Blob::parse(record.body);
    EXPECT_EQ(blob.filter == Blob::Filter::Pixels, blob.id % 3 == 1) << blob.id;
  }
  // A pixel holds six bits of chance in its four bytes.
  EXPECT_LT(reader.fileSize(), 20'000'000 * 0.3);
  for (size_t id = payloads.size(); id > 0; --id) ASSERT_TRUE(asText(reader.blob(id)) == payloads[id - 1]) << id;
}

TEST_F(PixelFilter, AnUnknownOneIsNamed) {
  EXPECT_TRUE(failsWith("unknown filter 7", [] { Blob::parse(asBytes("\x08\x01\x18\x07")); }));
}

}  // namespace
}  // namespace vkreel
