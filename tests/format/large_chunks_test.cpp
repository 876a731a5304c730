// Traces whose chunks are large enough for several threads to compress them, and to decompress them.
#include <fcntl.h>

#include <filesystem>

#include "format/error.h"
#include "tests/format/support/trace_fixture.h"

namespace vkreel {
namespace {

class LargeChunks : public TraceFixture {
 protected:
  static constexpr uint64_t kCalls = 160;

  // Some chunks take far longer to compress than those after them.
  static std::string bodyOf(uint64_t call) {
    constexpr size_t kSize = 200'000;
    std::string body = call / 20 % 2 == 0 ? noise(call, kSize) : std::string(kSize, static_cast<char>(call));
    for (char& byte : body) byte &= 0x3F;
    return body;
  }

  void SetUp() override {
    std::vector<std::string> bodies(kCalls);
    for (uint64_t call = 0; call < kCalls; ++call) bodies[call] = bodyOf(call);
    const auto writer = openWriter([](int error) { ADD_FAILURE() << errorText(error); });
    for (const std::string& body : bodies) writer->append({.event = Event::Call, .body = asBytes(body), .calls = 1});
  }

  // Expects each call to be intact. Gives the number of the last, and what ended the reading if that was an error.
  static std::pair<uint64_t, std::string> readOn(TraceReader& reader, uint64_t until = kCalls) {
    uint64_t last = 0;
    try {
      for (Record record; last < until && reader.next(record);) {
        if (record.event != Event::Call) continue;
        last = reader.firstCall();
        EXPECT_TRUE(asText(record.body) == bodyOf(last - 1)) << "call " << last;
      }
    } catch (const Error& error) {
      return {last, error.what()};
    }
    return {last, ""};
  }

  std::pair<uint64_t, std::string> readAll(bool unpacksAhead) const {
    TraceReader reader(path_);
    if (unpacksAhead) reader.unpackAhead();
    return readOn(reader);
  }
};

TEST_F(LargeChunks, AreWrittenInOrder) {
  EXPECT_EQ(readAll(false), std::pair(kCalls, std::string()));
  EXPECT_TRUE(scannedIndex() == index());
}

TEST_F(LargeChunks, AreUnpackedAheadThroughSeeks) {
  TraceReader reader(path_);
  reader.unpackAhead();
  for (const auto& [from, until] : {std::pair<uint64_t, uint64_t>{1, 90}, {40, 70}, {130, kCalls}, {100, kCalls}}) {
    reader.seekToCall(from);
    EXPECT_EQ(readOn(reader, until), std::pair(until, std::string()));
  }
}

TEST_F(LargeChunks, DamageIsNamedAsWithoutUnpackingAhead) {
  const std::vector<Chunk> chunks = index().chunks;
  const Chunk& spoilt = chunks.at(chunks.size() - 3);
  std::string bytes = readFile(path_);
  bytes[spoilt.fileOffset + 40] ^= 1;
  writeFile(path_, bytes);
  const auto [last, error] = readAll(true);
  EXPECT_EQ(last, spoilt.before.calls);
  EXPECT_NE(error.find("byte " + std::to_string(spoilt.fileOffset) + " does not decompress"), std::string::npos);
  EXPECT_EQ(error, readAll(false).second);
}

TEST_F(LargeChunks, AWindowPastTheLimitIsRefusedAsWithoutUnpackingAhead) {
  Index shifted = index();
  const auto spoilt = shifted.chunks.end() - 3;
  // RFC 8878, 3.1.1.1: without Single_Segment_Flag a Window_Descriptor follows, here for 2^28 bytes.
  std::string bytes = readFile(path_);
  ASSERT_NE(bytes[spoilt->fileOffset + 4] & 0x20, 0);
  bytes[spoilt->fileOffset + 4] &= ~0x20;
  bytes.insert(spoilt->fileOffset + 5, 1, static_cast<char>(18 << 3));
  writeFile(path_, bytes);
  for (Chunk& later : std::span(spoilt + 1, shifted.chunks.end())) ++later.fileOffset;
  ASSERT_EQ(shifted.writeTo(File(path_, O_WRONLY), bytes.size()), 0);

  const auto [last, error] = readAll(true);
  EXPECT_EQ(last, spoilt->before.calls);
  EXPECT_NE(error.find("the limit on window size"), std::string::npos) << error;
  EXPECT_EQ(error, readAll(false).second);
}

TEST_F(LargeChunks, AnIndexWithWrongOffsetsDoesNotMislead) {
  Index wrong = index();
  wrong.chunks.at(wrong.chunks.size() - 2).fileOffset += 7;
  wrong.chunks.erase(wrong.chunks.end() - 5);
  ASSERT_EQ(wrong.writeTo(File(path_, O_WRONLY), std::filesystem::file_size(path_)), 0);
  EXPECT_EQ(readAll(true), std::pair(kCalls, std::string()));
}

}  // namespace
}  // namespace vkreel
