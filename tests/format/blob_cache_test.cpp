// Blobs in traces of many full chunks, where the reader leaves most of them in the chunk that they came in.
#include <filesystem>

#include "tests/format/support/trace_fixture.h"

namespace vkreel {
namespace {

class HeldBlobs : public TraceFixture {
 protected:
  static constexpr uint64_t kBlobs = 200;
  static constexpr size_t kLarge = 250'000;

  // Every other one is a smooth picture, which the writer filters.
  static std::string payloadOf(uint64_t id, size_t size) {
    std::string bytes = noise(id, size);
    for (size_t i = 4; id % 2 == 0 && i < size; ++i) bytes[i] = static_cast<char>(bytes[i - 4] + (bytes[i] & 3));
    return bytes;
  }

  // A call follows each blob.
  void write(size_t blobSize, size_t callSize) const {
    const auto writer = openWriter();
    const std::string call(callSize, 'c');
    for (uint64_t id = 1; id <= kBlobs; ++id) {
      ASSERT_EQ(writer->storeBlob(asBytes(payloadOf(id, blobSize))), id);
      writer->append({.event = Event::Call, .body = asBytes(call), .calls = 1});
    }
  }

  // Gives `visit` the id of the blob before each call.
  template <class Visit>
  static void readAll(TraceReader& reader, Visit visit) {
    for (Record record; reader.next(record);) {
      if (record.event == Event::Call) visit(reader.firstCall());
    }
  }
};

TEST_F(HeldBlobs, OutliveTheirChunksAndTheReader) {
  write(kLarge, 1);
  for (const bool unpacksAhead : {false, true}) {
    std::vector<HeldBlob> held;
    {
      TraceReader reader(path_);
      if (unpacksAhead) reader.unpackAhead();
      readAll(reader, [&](uint64_t id) { held.push_back(reader.heldBlob(id)); });
      reader.seekToCall(kBlobs / 2);
      readAll(reader, [](uint64_t) {});
    }
    ASSERT_EQ(held.size(), kBlobs);
    ByteBuffer scratch;
    for (uint64_t id = 1; id <= kBlobs; ++id) {
      ASSERT_TRUE(asText(held[id - 1].payload(scratch)) == payloadOf(id, kLarge)) << "blob " << id;
    }
    // Neither of these was copied, or unfiltered, on its way.
    EXPECT_EQ(held[kBlobs / 2 - 1].filter, Blob::Filter::Pixels);
    EXPECT_GT(held[kBlobs / 2].holder->size(), kLarge);
  }
}

TEST_F(HeldBlobs, ThoseThatWereUsedAgainOutlastTheOthers) {
  write(kLarge, 1);
  TraceReader reader(path_);
  readAll(reader, [&](uint64_t id) {
    reader.blob(id);
    if (id % 10 == 0) reader.blob(id);
  });
  std::filesystem::resize_file(path_, 0);
  for (uint64_t id = 10; id <= kBlobs; id += 10) ASSERT_TRUE(asText(reader.blob(id)) == payloadOf(id, kLarge)) << id;
  EXPECT_ANY_THROW(reader.blob(kBlobs / 2 + 1));
}

TEST_F(HeldBlobs, FewAmongManyCallsNeedNoSecondReading) {
  constexpr size_t kSmall = 5000;
  write(kSmall, kLarge);
  TraceReader reader(path_);
  reader.unpackAhead();
  readAll(reader, [](uint64_t) {});
  std::filesystem::resize_file(path_, 0);
  for (uint64_t id = 1; id <= kBlobs; ++id) ASSERT_TRUE(asText(reader.blob(id)) == payloadOf(id, kSmall)) << id;
}

}  // namespace
}  // namespace vkreel
