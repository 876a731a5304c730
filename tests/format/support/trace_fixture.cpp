#include "tests/format/support/trace_fixture.h"

#include <fcntl.h>

#include <fstream>
#include <random>

namespace vkreel {

std::string noise(uint64_t seed, size_t size) {
  std::minstd_rand random(seed + 1);
  std::string bytes(size + 1, 0);
  for (size_t i = 0; i < size; i += 2) store(&bytes[i], static_cast<uint16_t>(random() >> 8));
  bytes.resize(size);
  return bytes;
}

std::string readFile(const std::string& path) {
  std::string content(std::filesystem::file_size(path), 0);
  std::ifstream(path, std::ios::binary).read(content.data(), static_cast<std::streamsize>(content.size()));
  return content;
}

void writeFile(const std::string& path, std::string_view content) { std::ofstream(path, std::ios::binary) << content; }

std::string TraceFixture::sampleBody(uint64_t number) {
  // Now and then a record is larger than a young trace's chunks.
  return std::to_string(number) + ":" + noise(number, number % 397 == 396 ? 70000 : number * 37 % 600);
}

void TraceFixture::appendSample(TraceWriter& writer, uint64_t number, uint32_t thread) {
  const bool endsFrame = number % kRecordsPerFrame == kRecordsPerFrame - 1;
  writer.append({.event = Event::Call,
                 .body = asBytes(sampleBody(number)),
                 .thread = thread,
                 .boundaries = endsFrame ? kPresent : 0U,
                 .time = endsFrame ? number : 0,
                 .calls = 1});
}

std::unique_ptr<TraceWriter> TraceFixture::openWriter(TraceWriter::FailureHandler onFailure) const {
  return std::make_unique<TraceWriter>(File(path_, O_WRONLY | O_CREAT | O_TRUNC), Header::forProgram("sample"),
                                       std::move(onFailure));
}

void TraceFixture::writeSamples(uint64_t count) const {
  const auto writer = openWriter();
  for (uint64_t i = 0; i < count; ++i) appendSample(*writer, i);
}

uint64_t TraceFixture::countSamples() const {
  TraceReader reader(path_);
  uint64_t count = 0;
  for (Record record; reader.next(record);) {
    if (record.event != Event::Call) continue;
    if (asText(record.body) != sampleBody(count)) {
      ADD_FAILURE() << "sample " << count << " came back changed";
      break;
    }
    ++count;
  }
  EXPECT_EQ(count, reader.index().totals.calls);
  return count;
}

Index TraceFixture::scannedIndex() const {
  const std::string content = readFile(path_);
  EXPECT_TRUE(content.ends_with("vkreelix"));
  const auto messageSize = load<uint64_t>(&content[content.size() - 16]);
  const std::string copy = folder_ / "without-index.vkreel";
  writeFile(copy, std::string_view(content).substr(0, content.size() - 24 - messageSize - 8));
  return TraceReader(copy).index();
}

}  // namespace vkreel
