#include "format/container/record.h"

#include <algorithm>
#include <bit>

#include "format/container/header.h"
#include "format/error.h"
#include "format/limits.h"

namespace vkreel {
namespace {

bool hasBody(Event event) { return event < Event::LateResult || event == Event::Restore; }

}  // namespace

Record Record::parse(Bytes message) {
  Record record;
  for (wire::Reader reader(message); reader.next();) {
    switch (reader.number()) {
      case 1:
        record.thread = reader.varint32();
        break;
      case 2:
        record.boundaries = reader.varint32();
        break;
      case 3:
        record.time = reader.varint();
        break;
      case 4:
        record.byLayer = reader.varint() != 0;
        break;
      default:
        // Numbers from 100 are for further attributes, which a reader may pass over.
        if (reader.number() >= 100) break;
        record.event = static_cast<Event>(reader.number());
        if (hasBody(record.event)) record.body = reader.bytes();
        if (record.event == Event::LateResult || record.event == Event::PolledDevice ||
            record.event == Event::SnapshotEnd)
          record.value = reader.varint();
    }
  }
  if (record.event == Event::Call) record.calls = 1;
  if (record.event == Event::Commands) CommandsView{record.body}.forEachCall([&](Bytes) { ++record.calls; });
  return record;
}

void Record::write(ByteBuffer& out, Bytes moreBody, Bytes lastBody) const {
  uint8_t head[64];
  uint8_t* at = head;
  uint32_t number = 0;
  for (const uint64_t attribute : {uint64_t{thread}, uint64_t{boundaries}, time, uint64_t{byLayer}}) {
    ++number;
    if (attribute != 0) at = wire::putVarint(wire::putTag(at, number, wire::kVarint), attribute);
  }
  const size_t bodySize = body.size() + moreBody.size() + lastBody.size();
  const bool isNumber = !hasBody(event);
  at = wire::putTag(at, static_cast<uint32_t>(event), isNumber ? wire::kVarint : wire::kDelimited);
  at = wire::putVarint(at, isNumber ? value : bodySize);

  uint8_t* prefix = wire::putTag(out.reserve(1 + wire::kMaxVarint), kTraceRecordsNumber, wire::kDelimited);
  out.commit(wire::putVarint(prefix, static_cast<size_t>(at - head) + bodySize));
  out.append({head, at});
  out.append(body);
  out.append(moreBody);
  out.append(lastBody);
}

uint64_t CommandsView::commandBuffer() const {
  for (wire::Reader reader(body); reader.next();) {
    if (reader.number() == kCommandBufferNumber && reader.fixed64() != 0) return reader.fixed64();
  }
  throw Error("recorded commands name no command buffer");
}

MemoryWrite MemoryWrite::parse(Bytes body) {
  MemoryWrite write;
  uint64_t end = 0;
  for (wire::Reader reader(body); reader.next();) {
    if (reader.number() == 1) write.device = reader.fixed64();
    if (reader.number() == 2) write.memory = reader.fixed64();
    if (reader.number() == 4) write.data = reader.bytes();
    if (reader.number() == 5) write.blob = reader.varint();
    if (reader.number() == 6) write.mask = reader.bytes();
    if (reader.number() != 3) continue;
    limits::kWriteRanges.check(write.ranges.size() + wire::countVarints(reader.bytes()) / 2);
    for (wire::Reader pairs(reader.bytes()); !pairs.atEnd();) {
      const uint64_t gap = pairs.take(wire::kVarint);
      const uint64_t size = pairs.take(wire::kVarint);
      if (__builtin_add_overflow(end, gap, &end) || __builtin_add_overflow(end, size, &end)) {
        throw Error("a memory write reaches past 2^64 bytes");
      }
      write.ranges.push_back({end - size, size});
    }
  }
  return write;
}

void MemoryWrite::write(ByteBuffer& out) const {
  wire::writeFixed64(out, 1, device);
  wire::writeFixed64(out, 2, memory);
  wire::writeNested(out, 3, [&] {
    uint8_t* at = out.reserve(2 * wire::kMaxVarint * ranges.size());
    uint64_t end = 0;
    for (const ByteRange& range : ranges) {
      at = wire::putVarint(wire::putVarint(at, range.offset - end), range.size);
      end = range.end();
    }
    out.commit(at);
  });
  wire::writeBytes(out, 4, data);
  wire::writeVarint(out, 5, blob);
  wire::writeBytes(out, 6, mask);
}

uint64_t MemoryWrite::totalSize() const {
  uint64_t total = 0;
  for (const ByteRange& range : ranges) total += range.size;
  return total;
}

void MemoryWrite::checkSizes() const {
  const uint64_t total = totalSize();
  if ((!data.empty() && data.size() != total) || (!mask.empty() && mask.size() != total / 8 + (total % 8 != 0))) {
    throw Error("the data of a memory write is not as long as its ranges");
  }
}

uint64_t MemoryWrite::findBit(uint64_t from, uint64_t end, bool isSet) const {
  if (mask.empty()) return isSet ? from : end;
  while (from < end) {
    const auto index = static_cast<size_t>(from / 8);
    const size_t width = std::min<size_t>(8, mask.size() - index);
    uint64_t word = width == 8 ? load<uint64_t>(&mask[index]) : 0;
    if (width < 8) std::memcpy(&word, &mask[index], width);
    word = (isSet ? word : ~word) >> (from % 8);
    if (word != 0) return std::min(end, from + static_cast<uint64_t>(std::countr_zero(word)));
    from += 64 - from % 8;
  }
  return end;
}

Blob Blob::parse(Bytes body) {
  Blob blob;
  for (wire::Reader reader(body); reader.next();) {
    if (reader.number() == 1) blob.id = reader.varint();
    if (reader.number() == 2) blob.data = reader.bytes();
    if (reader.number() != 3) continue;
    if (reader.varint() > 1) throw Error("a blob has the unknown filter " + std::to_string(reader.varint()));
    blob.filter = static_cast<Filter>(reader.varint());
  }
  return blob;
}

void Blob::writePrefix(ByteBuffer& out) const {
  wire::writeVarint(out, 1, id);
  out.commit(wire::putVarint(wire::putTag(out.reserve(1 + wire::kMaxVarint), 2, wire::kDelimited), data.size()));
}

}  // namespace vkreel
