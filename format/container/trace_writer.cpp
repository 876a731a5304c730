#include "format/container/trace_writer.h"

#include <xxhash.h>

#include <algorithm>
#include <cerrno>
#include <chrono>

#include "format/container/journal.h"
#include "format/container/quiet_thread.h"
#include "format/container/schema.h"
#include "format/limits.h"
#include "format/numbers.h"

namespace vkreel {
namespace {

// Chunks start small and grow with the trace, so that cutting a file off costs a small share of it.
constexpr size_t kMinChunk = 32 << 10;
constexpr size_t kMaxChunk = 4 << 20;
constexpr size_t kRecordOverhead = 96;
constexpr size_t kMaxBodySize = limits::kRecordSize.most - kRecordOverhead;

// Half the window, since other threads add blobs between a look-up and the record that uses it.
constexpr uint64_t kReusedBlobs = kBlobWindow / 2;

constexpr std::chrono::seconds kExitPatience{2};

uint64_t alignToSlot(uint64_t offset) { return roundUp(offset, journal::kSlotAlignment); }

}  // namespace

TraceWriter::TraceWriter(File file, const Header& header, FailureHandler onFailure, int level)
    : file_(std::move(file)), onFailure_(std::move(onFailure)), level_(level), knownBlobs_(kReusedBlobs) {
  file_.tryLock();
  index_.devices = header.devices;
  Lock lock(mutex_);
  startChunk(0);
  startWorker();
  addHeader(lock, header);
  addHeader(lock, {.schema = std::string(asText(builtInSchema()))});
  drain(lock);
}

TraceWriter::~TraceWriter() {
  close();
  {
    const Lock lock(mutex_);
    stopsWorkers_ = true;
  }
  chunkClosed_.notify_all();
  for (Worker& worker : workers_) {
    if (worker.thread.joinable()) worker.thread.join();
  }
}

void TraceWriter::append(const Record& record) {
  if (record.body.size() > kMaxBodySize) {
    // No reader would get past it. The boundaries stay, so that frames keep their numbers.
    const std::string text = "a record of " + std::to_string(record.body.size()) + " bytes is too large to store";
    return append({Event::Warning, asBytes(text), 0, record.thread, record.boundaries, record.time});
  }
  Lock lock(mutex_);
  if (makeRoom(lock, record.body.size())) add(record);
}

void TraceWriter::addDevice(const CapturedDevice& device) {
  Lock lock(mutex_);
  if (std::ranges::count(index_.devices, device) != 0 || index_.devices.size() >= limits::kDevices.most) return;
  index_.devices.push_back(device);
  addHeader(lock, {.devices = {device}});
}

uint64_t TraceWriter::storeBlob(Bytes payload) {
  if (payload.size() > kMaxBodySize) return 0;
  const XXH128_hash_t hash = XXH3_128bits(payload.data(), payload.size());
  Lock lock(mutex_);
  KnownBlob& known = knownBlobs_[hash.low64 % kReusedBlobs];
  if (known.hash[0] == hash.low64 && known.hash[1] == hash.high64 && totals_.blobs - known.id < kReusedBlobs) {
    return known.id;
  }
  if (!makeRoom(lock, payload.size())) return 0;
  known = {{hash.low64, hash.high64}, totals_.blobs + 1};
  ByteBuffer prefix;
  Blob{known.id, payload}.writePrefix(prefix);
  add({.event = Event::Blob, .body = prefix.bytes()}, payload, Blob::kSuffix);
  if (PendingChunk& chunk = chunks_.back(); payload.size() >= kMinBlobSize) {
    chunk.blobs.push_back({chunk.data.size() - sizeof Blob::kSuffix - payload.size(), payload.size()});
  }
  return known.id;
}

bool TraceWriter::makeRoom(Lock& lock, size_t size) {
  size += kRecordOverhead;
  const auto fits = [&] { return chunks_.back().data.size() + size <= chunks_.back().capacity; };
  const auto canGoOn = [&] { return isClosed_ || fits() || chunks_.size() < kMaxPendingChunks; };
  // This thread's core is about to fall idle.
  if (!canGoOn()) startWorker();
  chunkWritten_.wait(lock, canGoOn);
  if (isClosed_) return false;
  if (std::exchange(isSealed_, false)) {
    int error = file_.truncate(fileEnd_);
    if (error == 0) error = file_.writeAt(fileEnd_, journal::kMarker);
    if (error != 0) fail(error);
    if (error == 0 && std::ranges::none_of(workers_, &Worker::isRunning)) startWorker();
  }
  if (!fits()) startChunk(size);
  return !isClosed_;
}

void TraceWriter::add(const Record& record, Bytes moreBody, Bytes lastBody) {
  record.write(chunks_.back().data, moreBody, lastBody);
  totals_.add(record);
  index_.noteWarning(record);
}

void TraceWriter::addHeader(Lock& lock, const Header& header) {
  ByteBuffer field;
  header.write(field);
  if (makeRoom(lock, field.size())) chunks_.back().data.append(field.bytes());
}

// Closes the open chunk, unless it is empty.
void TraceWriter::startChunk(size_t minimumCapacity) {
  if (chunks_.empty() || !chunks_.back().data.empty()) {
    const uint64_t offset = chunks_.empty() ? 0 : chunks_.back().streamOffset + chunks_.back().data.size();
    chunks_.push_back({.streamOffset = offset, .before = totals_});
    if (!spareBuffers_.empty()) {
      chunks_.back().data = std::move(spareBuffers_.back());
      spareBuffers_.pop_back();
    }
    chunkClosed_.notify_one();
  }
  PendingChunk& chunk = chunks_.back();
  const uint64_t recordBytes = chunk.streamOffset - std::min<uint64_t>(chunk.streamOffset, builtInSchema().size());
  // Room comes before capacity, so that running out of memory cannot leave half a record in the chunk.
  chunk.data.reserve(std::max(minimumCapacity, kMaxChunk));
  chunk.capacity =
      std::max(minimumCapacity, static_cast<size_t>(std::clamp<uint64_t>(recordBytes / 4, kMinChunk, kMaxChunk)));
}

// Returns when all that was appended before the call is in frames.
void TraceWriter::drain(Lock& lock) {
  startChunk(0);
  const uint64_t target = chunks_.back().streamOffset;
  chunkWritten_.wait(lock, [&] { return hasFailed_ || index_.streamSize >= target; });
}

void TraceWriter::makeDurable() {
  Lock lock(mutex_);
  if (hasFailed_) return;
  for (size_t i = 0; usesJournal_ && i < chunks_.size(); ++i) usesJournal_ = journal(i);
  if (!usesJournal_) return drain(lock);
  // Many small pieces can fill a slot before their chunk is full.
  const PendingChunk& open = chunks_.back();
  if (open.slotUsed - open.journaled > open.capacity / 2) startChunk(0);
}

bool TraceWriter::journal(size_t position) {
  PendingChunk& chunk = chunks_[position];
  const Bytes fresh = chunk.data.bytes().subspan(chunk.journaled);
  if (fresh.empty()) return true;
  if (chunk.slot.size == 0) chunk.slot = findSlot(position);
  if (journal::writePiece(file_, chunk.slot.offset + chunk.slotUsed, chunk.streamOffset + chunk.journaled, fresh) !=
      0) {
    return false;
  }
  chunk.journaled += fresh.size();
  chunk.slotUsed += journal::kPieceOverhead + fresh.size();
  return true;
}

// The first free place that no frame can reach before this chunk's own frame has made the slot needless.
ByteRange TraceWriter::findSlot(size_t position) const {
  uint64_t reach = fileEnd_;
  for (size_t i = 0; i <= position; ++i) reach += FrameWriter::bound(chunks_[i].capacity);
  const size_t capacity = chunks_[position].capacity;
  ByteRange slot{alignToSlot(reach), alignToSlot(capacity + capacity / 2 + journal::kPieceOverhead)};
  const auto overlaps = [&](const PendingChunk& other) {
    return other.slot.offset < slot.end() && slot.offset < other.slot.end();
  };
  for (auto other = chunks_.begin(); (other = std::ranges::find_if(chunks_, overlaps)) != chunks_.end();) {
    slot.offset = other->slot.end();
  }
  return slot;
}

// Frees the journal's disk space. From here on makeDurable() waits for the worker instead.
void TraceWriter::dropJournal() {
  usesJournal_ = false;
  std::ignore = file_.truncate(fileEnd_ == 0 ? 0 : fileEnd_ + sizeof journal::kMarker);
  // What the journal held of the open chunk was promised to survive, so it must not wait for the chunk to fill.
  try {
    if (chunks_.back().journaled != 0) startChunk(0);
  } catch (const std::bad_alloc&) {
    fail(ENOMEM);
  }
}

void TraceWriter::seal() {
  Lock lock(mutex_);
  seal(lock, false);
}

void TraceWriter::close() {
  Lock lock(mutex_);
  seal(lock, true);
}

void TraceWriter::closeAtExit() {
  const auto deadline = std::chrono::steady_clock::now() + kExitPatience;
  Lock lock(mutex_, std::defer_lock);
  while (!lock.try_lock()) {
    if (std::chrono::steady_clock::now() > deadline) return;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  seal(lock, true);
}

void TraceWriter::seal(Lock& lock, bool isFinal) {
  const bool needsEnd = !isSealed_ && makeRoom(lock, 0);
  isClosed_ = isClosed_ || isFinal;
  if (!needsEnd) return;
  add({.event = Event::End, .value = 1});
  const Totals atEnd = totals_;
  drain(lock);
  // While this thread waited, another may have carried the trace on.
  if (hasFailed_ || totals_ != atEnd || chunks_.size() != 1 || !chunks_.back().data.empty()) return;
  index_.truncated = false;
  const int error = index_.writeTo(file_, fileEnd_);
  isSealed_ = true;
  chunkClosed_.notify_all();
  if (error != 0) fail(error);
  index_.truncated = true;
}

void TraceWriter::startWorker() {
  Worker* const worker = std::ranges::find(workers_, false, &Worker::isRunning);
  if (worker == workers_.end()) return;
  if (worker->thread.joinable()) worker->thread.join();
  try {
    worker->thread = startQuietThread("vkreel writer", [this, worker] { work(*worker); });
    worker->isRunning = true;
  } catch (const std::system_error& problem) {
    if (std::ranges::none_of(workers_, &Worker::isRunning)) fail(problem.code().value());
  }
}

// An idle worker would keep alive a process whose own threads have all ended, and deaf to signals at that.
void TraceWriter::work(Worker& worker) {
  std::optional<FrameWriter> frames;
  Lock lock(mutex_);
  const auto isDone = [&] { return stopsWorkers_ || isSealed_ || hasFailed_; };
  const auto next = [&] { return &*std::ranges::find(chunks_, false, &PendingChunk::hasWorker); };
  while (true) {
    chunkClosed_.wait(lock, [&] { return isDone() || next() != &chunks_.back(); });
    if (isDone()) break;
    writeChunk(lock, *next(), frames);
    chunkWritten_.notify_all();
  }
  worker.isRunning = false;
}

// Chunks are compressed side by side, and written in their order.
void TraceWriter::writeChunk(Lock& lock, PendingChunk& chunk, std::optional<FrameWriter>& frames) {
  chunk.hasWorker = true;
  size_t frameSize = 0;
  lock.unlock();
  try {
    if (!frames) frames.emplace(level_);
    frameSize = frames->compress(chunk.data.bytes(), chunk.blobs);
  } catch (const std::bad_alloc&) {
    frames.reset();
  }
  lock.lock();
  chunkWritten_.wait(lock, [&] { return hasFailed_ || &chunk == &chunks_.front(); });
  if (hasFailed_) return;
  if (!frames) return fail(ENOMEM);

  const uint64_t offset = fileEnd_;
  lock.unlock();
  int error = frames->writeTo(file_, offset);
  lock.lock();
  if (error != 0) {
    dropJournal();
    if (hasFailed_) return;
    error = frames->writeTo(file_, offset);
  }
  if (error != 0) return fail(error);

  index_.chunks.push_back({offset, chunk.streamOffset, chunk.before});
  index_.totals = chunks_[1].before;
  index_.streamSize = chunks_[1].streamOffset;
  fileEnd_ += frameSize;
  chunk.data.clear();
  if (chunk.data.capacity() <= kMaxChunk) spareBuffers_.push_back(std::move(chunk.data));
  chunks_.pop_front();
}

void TraceWriter::fail(int error) {
  if (std::exchange(hasFailed_, true)) return;
  isClosed_ = true;
  // Both leave the file ending at its last whole frame; a reader can do without the index.
  std::ignore = index_.chunks.empty() ? file_.truncate(0) : index_.writeTo(file_, fileEnd_);
  chunkWritten_.notify_all();
  chunkClosed_.notify_all();
  if (onFailure_) onFailure_(error);
}

}  // namespace vkreel
