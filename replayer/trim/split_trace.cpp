#include "replayer/trim/split_trace.h"

#include <algorithm>

#include "format/codec/plain_encoder.h"
#include "format/container/record_copy.h"
#include "replayer/trim/command_edits.h"
#include "replayer/trim/new_trace.h"

namespace vkreel::trim {
namespace {

using Primary = FrameWork::Primary;

// The two versions of a batch differ in names only.
VkCommandBuffer& handleIn(VkCommandBuffer& entry) { return entry; }
VkCommandBuffer& handleIn(VkCommandBufferSubmitInfo& entry) { return entry.commandBuffer; }

std::span<VkCommandBuffer> entriesOf(const VkSubmitInfo& batch) {
  return {const_cast<VkCommandBuffer*>(batch.pCommandBuffers), batch.commandBufferCount};
}
std::span<VkCommandBufferSubmitInfo> entriesOf(const VkSubmitInfo2& batch) {
  return {const_cast<VkCommandBufferSubmitInfo*>(batch.pCommandBufferInfos), batch.commandBufferInfoCount};
}

void setEntries(VkSubmitInfo& batch, std::span<VkCommandBuffer> entries) {
  batch.pCommandBuffers = entries.data();
  batch.commandBufferCount = static_cast<uint32_t>(entries.size());
}
void setEntries(VkSubmitInfo2& batch, std::span<VkCommandBufferSubmitInfo> entries) {
  batch.pCommandBufferInfos = entries.data();
  batch.commandBufferInfoCount = static_cast<uint32_t>(entries.size());
}

// The first half of a batch keeps its waits, and the second its signals.
void part(VkSubmitInfo& first, VkSubmitInfo& second, VkTimelineSemaphoreSubmitInfo& values) {
  first.signalSemaphoreCount = second.waitSemaphoreCount = 0;
  auto* own = const_cast<VkTimelineSemaphoreSubmitInfo*>(findInChain<VkTimelineSemaphoreSubmitInfo>(second.pNext));
  first.pNext = own ? &values : nullptr;
  if (!own) return;
  values.waitSemaphoreValueCount = std::exchange(own->waitSemaphoreValueCount, 0);
  values.pWaitSemaphoreValues = own->pWaitSemaphoreValues;
}
void part(VkSubmitInfo2& first, VkSubmitInfo2& second, VkTimelineSemaphoreSubmitInfo& /*values*/) {
  first.signalSemaphoreInfoCount = second.waitSemaphoreInfoCount = 0;
  first.pNext = nullptr;
}

class SplitWriter {
 public:
  SplitWriter(const std::string& input, const std::string& output, const FrameWork& work, const Selection& selection)
      : reader_(input),
        output_(output, reader_.header()),
        work_(work),
        selection_(selection),
        splitIn_(work.primaryOf(selection.split)),
        lastDrawnIn_(work.primaryOf(selection.tail - 1)),
        nextHandle_(work.freeHandle) {}

  uint64_t write() {
    for (Record record; reader_.next(record);) {
      if (record.event == Event::Blob || record.event == Event::End) continue;
      // The copies that are left read nothing from the host.
      if (record.event == Event::MemoryWrite && reader_.firstCall() > lastDrawnIn_.submit) continue;
      // The new command buffers are recorded later than the old, and may name these.
      if (record.event == Event::Call && work_.lastDestroys.contains(reader_.firstCall())) continue;
      record = withoutBlobs(reader_, record, storage_);
      record.event == Event::Call&& reader_.firstCall() >= splitIn_.submit ? rewrite(record) : append(record);
    }
    output_.commit();
    return firstCall_;
  }

 private:
  void append(const Record& record) {
    output_.append(record);
    calls_ += record.calls;
  }

  void appendCall(const Command& command, const void* arguments,
                  Record like = {.event = Event::Call, .thread = 1, .calls = 1}) {
    const ByteBuffer bytes = encodePlain(command, arguments);
    like.body = bytes.bytes();
    append(like);
  }

  void rewrite(const Record& record) {
    Decoder::Output decoded;
    const DecodedCall call = Decoder().decodeCall(record.body, decoded);
    const TypeId id = call.command->parameters;
    if (id == TypeId::vkQueueSubmit)
      return submit(record, *call.command, *static_cast<args::vkQueueSubmit*>(call.arguments));
    if (id == TypeId::vkQueueSubmit2)
      return submit(record, *call.command, *static_cast<args::vkQueueSubmit2*>(call.arguments));
    if (id == TypeId::vkQueuePresentKHR && !selection_.reachesPresent && showsLate()) submitShowing();
    // It could wait for a query that is gone.
    if (id != TypeId::vkGetQueryPoolResults) append(record);
  }

  // A new command buffer from the primary's pool, or null if `fill` has nothing for it.
  VkCommandBuffer recordLike(const Primary& primary, const std::function<void(ByteBuffer&, const Edits&)>& fill) {
    auto handle = toHandle<VkCommandBuffer>(nextHandle_);
    ByteBuffer body;
    wire::writeFixed64(body, CommandsView::kCommandBufferNumber, nextHandle_);
    const auto beginning = blank<VkCommandBufferBeginInfo>();
    const args::vkBeginCommandBuffer begin{nullptr, &beginning};
    appendMadeUp(body, CommandId::vkBeginCommandBuffer, &begin);
    const size_t emptySize = body.size();
    fill(body, {primary.handle, nextHandle_});
    if (body.size() == emptySize) return nullptr;
    const args::vkEndCommandBuffer end{};
    appendMadeUp(body, CommandId::vkEndCommandBuffer, &end);

    auto info = blank<VkCommandBufferAllocateInfo>();
    info.commandPool = toHandle<VkCommandPool>(primary.pool);
    info.commandBufferCount = 1;
    const args::vkAllocateCommandBuffers allocation{toHandle<VkDevice>(primary.device), &info, &handle};
    appendCall(commandOf(CommandId::vkAllocateCommandBuffers), &allocation);
    Record record{.event = Event::Commands, .body = body.bytes(), .thread = 1};
    CommandsView{record.body}.forEachCall([&](Bytes /*call*/) { ++record.calls; });
    append(record);
    ++nextHandle_;
    return handle;
  }

  VkCommandBuffer recordAhead() {
    return recordLike(splitIn_, [&](ByteBuffer& body, const Edits& edits) {
      for (size_t step = splitIn_.firstStep; step < selection_.split; ++step)
        appendEdited(body, *work_.steps[step], edits);
      for (const size_t step : selection_.closers) appendEdited(body, *work_.steps[step], edits);
    });
  }

  VkCommandBuffer recordKept(const Primary& primary) {
    return recordLike(primary, [&](ByteBuffer& body, Edits edits) {
      // Labels reach from one command buffer into the next.
      for (size_t step = &primary == &splitIn_ ? 0 : primary.firstStep; step < primary.endStep; ++step) {
        if (!selection_.isKept[step]) continue;
        const auto span = selection_.spans.find(step);
        edits.span = span != selection_.spans.end() ? &span->second : nullptr;
        edits.carriers = step >= selection_.tail ? &selection_.carriers : nullptr;
        appendEdited(body, *work_.steps[step], edits);
      }
      if (&primary != &lastDrawnIn_ || selection_.reachesPresent || showsLate()) return;
      appendShowing(body, selection_.picture, work_.presented);
    });
  }

  bool showsLate() const { return work_.presentedSince > lastDrawnIn_.submit; }

  // For a swapchain that is made after the draws.
  void submitShowing() {
    VkCommandBuffer commands = recordLike(lastDrawnIn_, [&](ByteBuffer& body, const Edits& /*edits*/) {
      const bool isThere = selection_.picture && selection_.picture->image->isAlive;
      appendShowing(body, isThere ? selection_.picture : std::nullopt, work_.presented);
    });
    auto batch = blank<VkSubmitInfo>();
    setEntries(batch, {&commands, 1});
    const args::vkQueueSubmit call{toHandle<VkQueue>(lastDrawnIn_.queue), 1, &batch};
    const args::vkQueueWaitIdle wait{call.queue};
    appendCall(commandOf(CommandId::vkQueueSubmit), &call);
    appendCall(commandOf(CommandId::vkQueueWaitIdle), &wait);
  }

  // Drops the entries that were left without a command buffer.
  template <class Batch>
  static void tidy(Batch& batch) {
    const auto entries = entriesOf(batch);
    const auto gone = std::ranges::remove_if(entries, [](auto& entry) { return !handleIn(entry); });
    setEntries(batch, entries.first(entries.size() - gone.size()));
  }

  // Submits all before the split, and leaves the rest in `a`.
  template <class Arguments>
  void submitAhead(const Command& command, Arguments& a, size_t position) {
    using Batch = std::remove_cvref_t<decltype(*a.pSubmits)>;
    auto* batch = const_cast<Batch*>(a.pSubmits);
    for (; position >= entriesOf(*batch).size(); ++batch) position -= entriesOf(*batch).size();
    const auto entries = entriesOf(*batch);
    std::vector<Batch> batches(a.pSubmits, static_cast<const Batch*>(batch) + 1);
    std::vector ahead(entries.begin(), entries.begin() + static_cast<ptrdiff_t>(position) + 1);
    handleIn(ahead.back()) = recordAhead();
    setEntries(batches.back(), ahead);
    tidy(batches.back());
    auto values = blank<VkTimelineSemaphoreSubmitInfo>();
    part(batches.back(), *batch, values);
    const Arguments first{a.queue, static_cast<uint32_t>(batches.size()), batches.data()};
    appendCall(command, &first);
    firstCall_ = calls_ + 1;
    setEntries(*batch, entries.subspan(position));
    a.submitCount -= first.submitCount - 1;
    a.pSubmits = batch;
  }

  template <class Arguments>
  void submit(const Record& record, const Command& command, Arguments& a) {
    auto primary = std::ranges::lower_bound(work_.primaries, reader_.firstCall(), {}, &Primary::submit);
    if (reader_.firstCall() == splitIn_.submit) {
      const ptrdiff_t position = &splitIn_ - &*primary;
      submitAhead(command, a, static_cast<size_t>(position));
      primary += position;
    }
    for (const auto& batch : std::span(a.pSubmits, a.submitCount)) {
      for (auto& entry : entriesOf(batch)) {
        if (handleIn(entry)) handleIn(entry) = recordKept(*primary++);
      }
      tidy(const_cast<std::remove_cvref_t<decltype(batch)>&>(batch));
    }
    appendCall(command, &a, record);
  }

  TraceReader reader_;
  NewTrace output_;
  const FrameWork& work_;
  const Selection& selection_;
  const Primary& splitIn_;
  const Primary& lastDrawnIn_;
  ByteBuffer storage_;
  uint64_t nextHandle_;
  uint64_t calls_ = 0;
  uint64_t firstCall_ = 0;
};

}  // namespace

uint64_t writeSplitTrace(const std::string& input, const std::string& output, const FrameWork& work,
                         const Selection& selection) {
  return SplitWriter(input, output, work, selection).write();
}

}  // namespace vkreel::trim
