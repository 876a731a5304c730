#include "format/container/record_stream.h"

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>

#include "format/container/frames_ahead.h"
#include "format/container/journal.h"
#include "format/error.h"
#include "format/limits.h"

namespace vkreel {
namespace {

constexpr size_t kInputSize = 256 << 10;
constexpr size_t kOutputStep = 1 << 20;
constexpr size_t kMaxUnverified = 16 << 20;
constexpr size_t kMostLent = 2 * kUsualRoom;
constexpr size_t kMostKept = 64 << 20;  // a reader may lie idle long after it has passed a huge record

// A header that makes no sense is left for the decompressor to name.
void checkFrameHeader(Bytes head) {
  ZSTD_frameHeader header{};
  if (ZSTD_getFrameHeader(&header, head.data(), head.size()) != 0 || header.frameType != ZSTD_frame) return;
  if (header.frameContentSize != ZSTD_CONTENTSIZE_UNKNOWN) limits::kStreamSize.check(header.frameContentSize);
  limits::kWindowSize.check(header.windowSize);
}

}  // namespace

RecordStream::RecordStream(const File& file) : file_(file), context_(ZSTD_createDCtx(), ZSTD_freeDCtx) {
  if (!context_) throw std::bad_alloc();
  // All at once gets huge pages, which a small file is better off without.
  const bool isLarge = file.size() > 4 * kInputSize;
  input_.reserve(isLarge ? kUsualRoom + kInputSize : kInputSize);
  if (isLarge) stream_->reserve(kUsualRoom);
}

RecordStream::~RecordStream() = default;

void RecordStream::unpackAhead(const Index& index) {
  if (!ahead_) ahead_ = std::make_unique<FramesAhead>(file_, index);
}

void RecordStream::seek(const Chunk& chunk) {
  ZSTD_DCtx_reset(context_.get(), ZSTD_reset_session_only);
  inputOffset_ = frameOffset_ = chunk.fileOffset;
  streamEnd_ = frameStreamOffset_ = chunk.streamOffset;
  inputAt_ = consumed_ = 0;
  input_.clear();
  dropFront(stream_->size());
  if (stream_->capacity() > kMostKept) *stream_ = ByteBuffer();
  isInFrame_ = hasEnded_ = endedInJournal_ = false;
}

bool RecordStream::next(Field& field) {
  while (!takeField(field)) {
    if (!fill()) return false;
  }
  return true;
}

std::shared_ptr<const ByteBuffer> RecordStream::lend() {
  if (stream_->capacity() > std::min(2 * stream_->size(), kMostLent)) return nullptr;
  isLent_ = true;
  return stream_;
}

void RecordStream::dropFront(size_t count) {
  if (!isLent_) return stream_->dropFront(count);
  std::shared_ptr<ByteBuffer> rest = pool_.take();
  rest->reserve(stream_->capacity());
  rest->append(stream_->bytes().subspan(count));
  stream_ = std::move(rest);
  isLent_ = false;
}

bool RecordStream::takeField(Field& field) {
  const Bytes rest = stream_->bytes().subspan(consumed_);
  const Bytes head = rest.first(std::min(rest.size(), 2 * wire::kMaxVarint));
  if (head.size() < 2 * wire::kMaxVarint && wire::countVarints(head) < 2) return false;

  wire::Reader prefix(head);
  const uint64_t tag = prefix.take(wire::kVarint);
  const uint64_t size = prefix.take(wire::kVarint);
  if ((tag & 7) != wire::kDelimited) throw Error("it holds something other than records");
  limits::kRecordSize.check(size);
  const size_t prefixSize = head.size() - prefix.remaining();
  if (size > rest.size() - prefixSize) return false;

  field = {static_cast<uint32_t>(tag >> 3), rest.subspan(prefixSize, static_cast<size_t>(size)),
           streamOffset() == frameStreamOffset_};
  consumed_ += prefixSize + field.message.size();
  return true;
}

bool RecordStream::takeUnpackedFrame() {
  const uint64_t offset = inputOffset_ + inputAt_;
  const uint64_t frameSize = ahead_ && stream_->empty() ? ahead_->take(offset, *stream_) : 0;
  if (frameSize == 0) return false;
  frameOffset_ = offset;
  frameStreamOffset_ = streamEnd_;
  inputOffset_ = offset + frameSize;
  inputAt_ = 0;
  input_.clear();
  return true;
}

// False if no frame follows; the journal, if there is one, has been read then.
bool RecordStream::startFrame() {
  frameOffset_ = inputOffset_ + inputAt_;
  frameStreamOffset_ = streamEnd_;
  uint8_t head[ZSTD_FRAMEHEADERSIZE_MAX] = {};
  const size_t size = file_.readAt(frameOffset_, head, sizeof head);
  // The marker's other bytes may already belong to a frame that its writer did not live to finish.
  endedInJournal_ = head[0] == journal::kMarker[0];
  if (endedInJournal_) journal::read(file_, frameOffset_, streamEnd_, *stream_);
  if (size < sizeof journal::kMarker || endedInJournal_) return false;
  checkFrameHeader({head, size});
  return true;
}

// Given a whole frame and room for its content, zstd works in place, without a window of its own to copy from.
void RecordStream::gatherFrame() {
  const auto rest = [&] { return input_.bytes().subspan(inputAt_); };
  while (ZSTD_isError(ZSTD_findFrameCompressedSize(rest().data(), rest().size())) && rest().size() < kUsualRoom) {
    if (!readMore()) return;
  }
}

bool RecordStream::readMore() {
  inputOffset_ += inputAt_;
  input_.dropFront(std::exchange(inputAt_, 0));
  uint8_t* room = input_.reserve(kInputSize);
  const size_t size = file_.readAt(inputOffset_ + input_.size(), room, kInputSize);
  input_.commit(room + size);
  return size != 0;
}

bool RecordStream::fill() {
  if (hasEnded_) return false;
  dropFront(std::exchange(consumed_, 0));
  const size_t before = stream_->size();
  if (!isInFrame_ && !takeUnpackedFrame()) {
    isInFrame_ = startFrame();
    hasEnded_ = !isInFrame_;
    if (isInFrame_) gatherFrame();
  }
  while (isInFrame_ && !hasEnded_ && stream_->size() - before < kMaxUnverified) {
    const bool hasInput = inputAt_ < input_.size() || readMore();
    ZSTD_inBuffer in{input_.data(), input_.size(), inputAt_};
    uint8_t* room = stream_->reserve(kOutputStep);
    ZSTD_outBuffer out{room, stream_->capacity() - stream_->size(), 0};
    const size_t status = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_isError(status)) {
      throw Error("the data at byte " + std::to_string(frameOffset_) + " does not decompress (" +
                  ZSTD_getErrorName(status) + ")");
    }
    stream_->commit(room + out.pos);
    inputAt_ = in.pos;
    isInFrame_ = status != 0;
    hasEnded_ = isInFrame_ && !hasInput && out.pos == 0;
  }
  streamEnd_ += stream_->size() - before;
  limits::kStreamSize.check(streamEnd_);
  return true;
}

}  // namespace vkreel
