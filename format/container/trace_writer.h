#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "format/container/frame_writer.h"
#include "format/container/index.h"

namespace vkreel {

// Writes a trace. Any thread may call it, and the order of the calls is the order in the file.
//
// Records are copied into chunks, which a worker compresses and writes. When it falls behind, append() adds a worker
// and waits: nothing is dropped and memory stays bounded. After a failed write the file is valid up to that point, and
// everything later is ignored.
class TraceWriter {
 public:
  // Called at most once, with an errno value, on any thread and under the writer's lock.
  using FailureHandler = std::function<void(int error)>;

  // `file` is empty. The schema is added to the header.
  TraceWriter(File file, const Header& header, FailureHandler onFailure, int level = FrameWriter::kFast);
  ~TraceWriter();

  void append(const Record& record);
  void addDevice(const CapturedDevice& device);

  // The id of a blob with these bytes, which is written unless a recent one has them. 0 once writing has ended.
  uint64_t storeBlob(Bytes payload);

  // When this returns, all that was appended survives the death of the process.
  void makeDurable();

  // Makes the file a complete trace, and ends the workers. Appending opens it again.
  void seal();
  // Seals for good.
  void close();
  // The same, unless the lock stays taken for seconds: exit() may run in a signal handler that interrupted its holder.
  void closeAtExit();

  // For the child of a fork(), which has no worker and must leave the file to its parent. Takes no lock; the object
  // must not be used or destroyed afterwards.
  void abandon() { file_.close(); }

 private:
  static constexpr size_t kMaxPendingChunks = 4;

  struct PendingChunk {
    ByteBuffer data;
    std::vector<ByteRange> blobs;  // their payloads in `data`
    size_t capacity = 0;
    uint64_t streamOffset = 0;
    Totals before;
    size_t journaled = 0;  // bytes of `data`
    ByteRange slot;        // its room in the journal, once it needs any
    uint64_t slotUsed = 0;
    bool hasWorker = false;
  };

  struct Worker {
    std::thread thread;
    bool isRunning = false;
  };

  struct KnownBlob {
    uint64_t hash[2];
    uint64_t id;
  };

  using Lock = std::unique_lock<std::mutex>;

  bool makeRoom(Lock& lock, size_t size);
  void add(const Record& record, Bytes moreBody = {}, Bytes lastBody = {});
  void addHeader(Lock& lock, const Header& header);
  void startChunk(size_t minimumCapacity);
  void drain(Lock& lock);
  void seal(Lock& lock, bool isFinal);

  bool journal(size_t position);
  ByteRange findSlot(size_t position) const;
  void dropJournal();

  void startWorker();
  void work(Worker& worker);
  void writeChunk(Lock& lock, PendingChunk& chunk, std::optional<FrameWriter>& frames);
  void fail(int error);

  File file_;
  FailureHandler onFailure_;
  int level_;

  std::mutex mutex_;
  std::condition_variable chunkClosed_;
  std::condition_variable chunkWritten_;
  std::deque<PendingChunk> chunks_;  // the last one is open; the workers have the first of the others
  std::vector<ByteBuffer> spareBuffers_;
  std::vector<KnownBlob> knownBlobs_;
  Index index_;  // of the frames in the file
  Totals totals_;
  uint64_t fileEnd_ = 0;
  bool usesJournal_ = true;
  bool isSealed_ = false;
  bool isClosed_ = false;
  bool hasFailed_ = false;
  bool stopsWorkers_ = false;
  std::array<Worker, kMaxPendingChunks - 1> workers_;
};

}  // namespace vkreel
