#include "replayer/listing/dump.h"

#include <fmt/format.h>

#include "format/container/restore.h"
#include "format/error.h"
#include "format/registry/registry.h"
#include "replayer/listing/call_printer.h"

namespace vkreel {
namespace {

constexpr size_t kBatchSize = 64 << 10;
// A write that changes every other word has thousands of ranges. JSON lists them all.
constexpr uint64_t kMaxRangesInText = 8;

void writeMemoryWrite(ValueWriter& out, const MemoryWrite& write) {
  uint64_t bytes = 0;
  uint64_t ranges = 0;
  const uint64_t maxRanges = out.isJson() ? UINT64_MAX : kMaxRangesInText;
  out.key("memory").hex(write.memory);
  out.key("ranges").list([&] {
    write.forEachRun([&](uint64_t offset, uint64_t, uint64_t size) {
      bytes += size;
      if (++ranges > maxRanges) return;
      out.list([&] {
        out.number(offset);
        out.number(size);
      });
    });
    if (ranges > maxRanges) out.name(fmt::format("and {} more", ranges - maxRanges));
  });
  out.key("bytes").number(bytes);
  if (write.data.empty() && write.blob == 0) out.key("zeros").boolean(true);
}

void writeRestore(ValueWriter& out, const Restore& restore) {
  out.key("type").name(nameOf(restore.type));
  out.key("object").hex(restore.object);
  if (restore.type == VK_OBJECT_TYPE_IMAGE) {
    const VkImageSubresourceRange& range = restore.subresources;
    if (restore.count == 0) out.key("layout").name(nameOf(*findEnumeration("VkImageLayout"), restore.layout));
    out.key("aspects").number(range.aspectMask);
    out.key("level").number(range.baseMipLevel);
    out.key("levels").number(range.levelCount);
    out.key("layer").number(range.baseArrayLayer);
    out.key("layers").number(range.layerCount);
    if (restore.count != 0) out.key("sample").number(restore.sample);
  }
  if (restore.count == 0) return;
  out.key("first").number(restore.first);
  out.key("count").number(restore.count);
  if (restore.data.empty() && restore.blob == 0) out.key("zeros").boolean(true);
}

class Dumper {
 public:
  Dumper(TraceReader& reader, TraceSchema& schema, const DumpOptions& options)
      : reader_(reader), schema_(schema), options_(options) {}

  // False if nobody wanted the rest.
  bool run() {
    reader_.seekToFrame(options_.frames.first);
    try {
      while (isWanted_ && reader_.next(record_) && reader_.frame() <= options_.frames.last) {
        if (options_.frames.contains(reader_.frame())) writeRecord();
        // Damage in a later frame must not fail this range.
        if (reader_.frame() == options_.frames.last && reader_.endsFrame(record_)) break;
      }
    } catch (const Error&) {
      flush();
      throw;
    }
    flush();
    return isWanted_;
  }

 private:
  void writeRecord() {
    try {
      writeContent();
    } catch (const Error& cause) {
      throw Error(fmt::format("cannot read {} in frame {}, at call {}: {}", reader_.path(), reader_.frame(), call_,
                              cause.what()));
    }
  }

  void writeContent() {
    call_ = reader_.firstCall();
    switch (record_.event) {
      case Event::Call:
        return writeCall(record_.body, 0);
      case Event::Commands: {
        const CommandsView commands{record_.body};
        const uint64_t commandBuffer = commands.commandBuffer();
        return commands.forEachCall([&](Bytes call) { writeCall(call, commandBuffer); });
      }
      case Event::MemoryWrite: {
        // Not the reader's memoryWrite(), which would fetch data that is not shown.
        const MemoryWrite write = MemoryWrite::parse(record_.body);
        write.checkSizes();
        return writeEvent("memoryWrite", [&](ValueWriter& out) { writeMemoryWrite(out, write); });
      }
      case Event::Warning:
        return writeEvent("warning", [&](ValueWriter& out) { out.key("text").text(asText(record_.body)); });
      case Event::LateResult:
        return writeEvent("lateResult", [&](ValueWriter& out) {
          out.key("thread").number(record_.thread);
          out.key("result").name(nameOf(static_cast<VkResult>(record_.value)));
        });
      case Event::PolledDevice:
        return writeEvent("polledDevice", [&](ValueWriter& out) { out.key("device").name(hexText(record_.value)); });
      case Event::Restore:
        return writeEvent("restore", [&](ValueWriter& out) { writeRestore(out, Restore::parse(record_.body)); });
      case Event::SnapshotEnd:
        return writeEvent("snapshotEnd", [](ValueWriter&) {});
      case Event::Blob:
      case Event::End:
        return;
      default:
        return writeEvent("unknown",
                          [&](ValueWriter& out) { out.key("number").number(static_cast<uint32_t>(record_.event)); });
    }
  }

  void writeCall(Bytes bytes, uint64_t commandBuffer) {
    const CallPrinter call(schema_, reader_, bytes, commandBuffer);
    ValueWriter out(lines_, options_.notation);
    if (out.isJson()) {
      out.object([&] {
        out.key("frame").number(reader_.frame());
        out.key("call").number(call_);
        out.key("thread").number(record_.thread);
        out.key("command").name(call.command());
        call.writeArguments(out.key("args"));
        call.writeResult(out.key("result"));
        if (record_.byLayer) out.key("byLayer").boolean(true);
      });
    } else {
      lines_ += fmt::format("frame {} call {} thread {}: {}", reader_.frame(), call_, record_.thread, call.command());
      call.writeArguments(out);
      if (call.hasResult()) {
        ValueWriter result(lines_ += " = ", options_.notation);
        call.writeResult(result);
      }
      if (record_.byLayer) lines_ += " [by the layer]";
    }
    endLine();
    ++call_;
  }

  template <class Members>
  void writeEvent(std::string_view event, Members members) {
    ValueWriter out(lines_, options_.notation);
    if (!out.isJson()) lines_ += fmt::format("frame {}: {}", reader_.frame(), event);
    out.arguments([&] {
      if (out.isJson()) {
        out.key("frame").number(reader_.frame());
        out.key("event").name(event);
      }
      members(out);
    });
    endLine();
  }

  void endLine() {
    lines_ += '\n';
    wholeLines_ = lines_.size();
    if (wholeLines_ >= kBatchSize) flush();
  }

  // Drops a line that an error left unfinished.
  void flush() {
    isWanted_ = isWanted_ && options_.onLines({lines_.data(), wholeLines_});
    lines_.clear();
    wholeLines_ = 0;
  }

  TraceReader& reader_;
  TraceSchema& schema_;
  const DumpOptions& options_;
  Record record_;
  uint64_t call_ = 0;
  std::string lines_;
  size_t wholeLines_ = 0;  // bytes of lines_
  bool isWanted_ = true;
};

}  // namespace

void dump(TraceReader& reader, const DumpOptions& options) {
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  if (Dumper(reader, *loadSchema(reader, options.onWarning), options).run() && reader.index().truncated) {
    options.onWarning(reader.path() + " is cut off, and ends at its last whole record");
  }
}

}  // namespace vkreel
