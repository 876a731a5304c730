#include "replayer/playback/read_ahead.h"

#include <fmt/core.h>

#include "format/codec/appending.h"
#include "format/error.h"
#include "format/registry/registry.h"
#include "replayer/playback/report.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

constexpr size_t kFirstBatchItems = 16;  // so that the driver loads while the others are read
constexpr size_t kBatchItems = 4096;
constexpr size_t kBatchBytes = 1 << 20;
constexpr size_t kBatchSpan = 8 << 20;  // of the trace, whose chunks a batch may hold for its blobs
constexpr size_t kBatchRoom = 2 << 20;  // one huge page
constexpr size_t kBatchesAhead = 6;
// One record can take gigabytes. Such a batch does not queue up behind others, and its room is not kept.
constexpr size_t kHugeBatch = 64 << 20;

// Structures that tie a call to the capturing process or machine, and that a replay does without.
constexpr TypeId kOmitted[] = {
    kTypeId<VkAllocationCallbacks>,
    kTypeId<VkDeviceDeviceMemoryReportCreateInfoEXT>,
    kTypeId<VkExternalMemoryBufferCreateInfo>,
    kTypeId<VkExternalMemoryImageCreateInfo>,
    kTypeId<VkBufferDeviceAddressCreateInfoEXT>,
    kTypeId<VkFrameBoundaryEXT>,
    kTypeId<VkLatencySubmissionPresentIdNV>,
    kTypeId<VkQueryLowLatencySupportNV>,
    kTypeId<VkDeviceQueueGlobalPriorityCreateInfo>,
};

size_t bytesHeldBy(const Batch& batch) { return batch.decoded.arena.size() + batch.bytes.size() + batch.otherSize; }

}  // namespace

const char* nameOfDamaged(Bytes call) try {
  wire::Reader reader(call);
  const Command* command = reader.next() ? findCommand(reader.number()) : nullptr;
  return command ? command->name : "damaged";
} catch (const Error&) {
  return "damaged";
}

ReadAhead::ReadAhead(TraceReader& reader, uint64_t lastFrame)
    : reader_(reader),
      lastFrame_(lastFrame),
      decoder_([&reader](uint64_t id) { return reader.blob(id); }),
      filling_(std::make_unique<Batch>()) {
  for (const TypeId type : kOmitted) decoder_.omit(type);
  reader.unpackAhead();
  thread_ = std::thread([this] { run(); });
}

ReadAhead::~ReadAhead() {
  {
    const std::scoped_lock lock(mutex_);
    stops_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

Batch& ReadAhead::next() {
  // A spare batch must not hold on to blobs.
  if (playing_) playing_->writes.clear();
  std::unique_lock lock(mutex_);
  if (playing_) spare_.push_back(std::move(playing_));
  changed_.wait(lock, [&] { return !ready_.empty(); });
  playing_ = std::move(ready_.front());
  ready_.pop_front();
  // Waking the reader for several batches at a time saves context switches.
  if (ready_.size() <= kBatchesAhead / 2) changed_.notify_all();
  return *playing_;
}

void ReadAhead::run() {
  bool isDecoding = false;
  size_t mostItems = kFirstBatchItems;
  uint64_t batchStart = reader_.streamOffset();
  try {
    for (Record record; reader_.next(record) && reader_.frame() <= lastFrame_; isDecoding = false) {
      isDecoding = true;
      add(record);
      const bool isFull = filling_->items.size() >= mostItems || bytesHeldBy(*filling_) >= kBatchBytes ||
                          reader_.streamOffset() - batchStart >= kBatchSpan;
      if (!isFull) continue;
      if (!handOver()) return;
      mostItems = kBatchItems;
      batchStart = reader_.streamOffset();
    }
  } catch (const std::exception& problem) {
    filling_->error = (isDecoding ? describe(position_) + ": " : "") + problem.what();
  }
  filling_->isLast = true;
  handOver();
}

void ReadAhead::add(const Record& record) {
  position_.frame = reader_.frame();
  position_.call = reader_.firstCall() - 1;
  switch (record.event) {
    case Event::Call:
      addCall(record.body, 0);
      break;
    case Event::Commands:
      addCommands({record.body});
      break;
    case Event::MemoryWrite:
      position_ = {position_.frame, position_.call + 1, "a memory write before it"};
      addWrite(MemoryWrite::parse(record.body));
      break;
    case Event::Restore: {
      position_ = {position_.frame, position_.call + 1, "a piece of the snapshot before it"};
      const Restore piece = Restore::parse(record.body);
      const Bytes data = piece.blob != 0 ? reader_.blob(piece.blob) : piece.data;
      filling_->items.push_back(
          {Batch::Kind::Restore, false, position_, {}, static_cast<uint32_t>(filling_->restores.size())});
      filling_->restores.emplace_back(piece, std::vector(data.begin(), data.end()));
      filling_->otherSize += data.size();
      break;
    }
    case Event::Warning:
      addWarning(fmt::format("at capture, in frame {}: {}", position_.frame, asText(record.body)));
      break;
    case Event::LateResult:
      // A swapchain that went out of date is everyday life.
      if (const auto result = static_cast<int32_t>(record.value); result < 0 && result != VK_ERROR_OUT_OF_DATE_KHR) {
        addWarning(fmt::format("at capture, a call in frame {} that the replay makes all the same failed with {}",
                               position_.frame, nameOf(static_cast<VkResult>(result))));
      }
      break;
    case Event::PolledDevice:
      filling_->items.push_back({.kind = Batch::Kind::PolledDevice, .position = position_, .handle = record.value});
      break;
    case Event::SnapshotEnd:
      filling_->items.push_back({.kind = Batch::Kind::SnapshotEnd, .position = position_});
      break;
    case Event::Blob:
    case Event::End:
      break;
    default:
      addUnknownEvent(record.event);
  }
  if (reader_.endsFrame(record) && !filling_->items.empty()) filling_->items.back().endsFrame = true;
}

void ReadAhead::addWrite(MemoryWrite write) {
  HeldBlob blob = write.blob != 0 ? reader_.heldBlob(write.blob) : HeldBlob();
  if (write.blob != 0) write.data = blob.stored;
  write.checkSizes();
  const size_t offset = filling_->bytes.size();
  filling_->bytes.append(write.mask);
  if (write.blob == 0) filling_->bytes.append(write.data);
  filling_->otherSize += write.ranges.size() * sizeof(ByteRange) + blob.stored.size();
  filling_->items.push_back(
      {Batch::Kind::MemoryWrite, false, position_, {}, static_cast<uint32_t>(filling_->writes.size())});
  filling_->writes.push_back({std::move(write), offset, std::move(blob)});
}

void ReadAhead::addCommands(CommandsView commands) {
  const uint64_t commandBuffer = commands.commandBuffer();
  // The flat calls that have been passed, and are not in the batch yet.
  size_t start = 0;
  size_t end = 0;
  uint64_t count = 0;
  const auto addFlatCalls = [&] {
    if (count == 0) return;
    filling_->items.push_back({Batch::Kind::FlatCalls,
                               false,
                               {position_.frame, position_.call + 1, ""},
                               {},
                               static_cast<uint32_t>(filling_->bytes.size()),
                               static_cast<uint32_t>(end - start),
                               commandBuffer});
    filling_->bytes.append(commands.body.subspan(start, end - start));
    position_.call += std::exchange(count, 0);
  };
  for (wire::Reader reader(commands.body); reader.next(); end = commands.body.size() - reader.remaining()) {
    const bool isCall = reader.number() == CommandsView::kCallsNumber;
    if (isCall && flatDecoder_.takes(reader.bytes())) {
      if (count++ == 0) start = end;
      continue;
    }
    addFlatCalls();
    if (isCall) addCall(reader.bytes(), commandBuffer);
  }
  addFlatCalls();
}

void ReadAhead::addCall(Bytes call, uint64_t commandBuffer) {
  Decoder::Output& output = filling_->decoded;
  const auto firstSite = static_cast<uint32_t>(output.sites.size());
  ++position_.call;
  DecodedCall decoded;
  try {
    decoded = decoder_.decodeCall(call, output, commandBuffer);
  } catch (const Error&) {
    position_.command = nameOfDamaged(call);
    throw;
  }
  position_.command = decoded.command ? decoded.command->name : "unknown";
  if (!decoded.command) return addUnknownCall(decoded.number);
  for (const uint32_t link : std::exchange(output.unknownLinks, {})) {
    addWarning(nameInSchema("Next", link) + requirements::kIsNewer + ", and is left out of " + decoded.command->name);
  }
  prefetchForAppending(filling_->items);
  filling_->items.push_back({Batch::Kind::Call, false, position_, decoded, firstSite,
                             static_cast<uint32_t>(output.sites.size()) - firstSite});
}

void ReadAhead::addUnknownCall(uint32_t number) {
  const std::string& name = nameInSchema("Call", number);
  if (!requirements::isQueryByName(name)) throw Error(name + requirements::kIsNewer);
  addWarning(name + requirements::kIsNewer + ", and is passed over as a query");
}

void ReadAhead::addUnknownEvent(Event event) {
  position_.command = "a record after it";
  const std::string problem =
      "this vkreel does not know records of the kind " + nameInSchema("Record", static_cast<uint32_t>(event));
  if (!isOptional(event)) throw Error(problem);
  addWarning(problem + ", and passes over them");
}

// Searching the schema is slow, and what is new to this build may come in every frame.
const std::string& ReadAhead::nameInSchema(std::string_view message, uint32_t number) {
  std::string& name = schemaNames_[{message, number}];
  if (name.empty()) name = reader_.fieldName(message, number);
  return name;
}

void ReadAhead::addWarning(std::string text) {
  filling_->items.push_back(
      {Batch::Kind::Warning, false, position_, {}, static_cast<uint32_t>(filling_->warnings.size())});
  filling_->warnings.push_back(std::move(text));
}

bool ReadAhead::handOver() {
  const bool isHuge = bytesHeldBy(*filling_) > kHugeBatch;
  const bool needsHugePage = filling_->bytes.size() > kBatchRoom / 4;
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stops_ || ready_.size() < (isHuge ? 1 : kBatchesAhead); });
    if (stops_) return false;
    ready_.push_back(std::move(filling_));
    if (!spare_.empty()) {
      filling_ = std::move(spare_.back());
      spare_.pop_back();
    }
  }
  changed_.notify_all();
  if (!filling_ || filling_->bytes.capacity() > kHugeBatch) filling_ = std::make_unique<Batch>();
  filling_->items.clear();
  filling_->decoded.reset();
  filling_->bytes.clear();
  if (needsHugePage && filling_->bytes.capacity() < kBatchRoom) (filling_->bytes = ByteBuffer()).reserve(kBatchRoom);
  filling_->restores.clear();
  filling_->warnings.clear();
  filling_->otherSize = 0;
  return true;
}

}  // namespace vkreel::playback
