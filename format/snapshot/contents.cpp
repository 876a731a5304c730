#include "format/snapshot/contents.h"

#include <algorithm>

#include "format/numbers.h"
#include "format/registry/queries.h"
#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"
#include "format/snapshot/transfer/transfer.h"

namespace vkreel::snapshot {
namespace {

constexpr uint64_t kPage = MemoryFacts::kPage;
constexpr uint64_t kMemoryPiece = 1 << 20;

bool isAllZero(Bytes bytes) {
  return bytes.empty() || (bytes[0] == 0 && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
}

bool overlap(const ResourceFacts& a, const ResourceFacts& b) {
  return a.range.offset < b.range.end() && b.range.offset < a.range.end();
}

// Subresources with one layout, as a barrier can name them.
struct LayoutRun {
  VkImageSubresourceRange range;
  VkImageLayout layout;
};

// Depth and stencil stay together where they can, since only a feature lets a barrier part them.
std::vector<LayoutRun> layoutRuns(ImageFacts& image) {
  std::vector<LayoutRun> runs;
  const size_t perAspect = image.layouts.size() / std::max<size_t>(image.aspects.size(), 1);
  const auto second = image.layouts.begin() + static_cast<ptrdiff_t>(perAspect);
  const bool areJoined = image.aspects.size() == 2 && image.aspects[1] == VK_IMAGE_ASPECT_STENCIL_BIT &&
                         std::equal(image.layouts.begin(), second, second);
  for (size_t aspect = 0; aspect < (areJoined ? 1 : image.aspects.size()); ++aspect) {
    const VkImageAspectFlags mask = image.aspects[aspect] | (areJoined ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    for (uint32_t level = 0; level < image.info.mipLevels; ++level) {
      for (uint32_t layer = 0, end = 0; layer < image.info.arrayLayers; layer = end) {
        const VkImageLayout layout = image.layout(aspect, level, layer);
        while (end < image.info.arrayLayers && image.layout(aspect, level, end) == layout) ++end;
        if (layout == VK_IMAGE_LAYOUT_UNDEFINED || layout == VK_IMAGE_LAYOUT_PREINITIALIZED) continue;
        VkImageSubresourceRange* last = !runs.empty() && runs.back().layout == layout ? &runs.back().range : nullptr;
        if (last && last->aspectMask == mask && last->baseMipLevel + last->levelCount == level &&
            last->baseArrayLayer == layer && last->layerCount == end - layer) {
          ++last->levelCount;
        } else {
          runs.push_back({{mask, level, 1, layer, end - layer}, layout});
        }
      }
    }
  }
  return runs;
}

class DeviceContents {
 public:
  DeviceContents(State& state, Source& source, const Sink& sink, uint64_t device)
      : state_(state),
        source_(source),
        sink_(sink),
        device_(device),
        access_(source.access(device)),
        usualQueue_(usualQueue(state, device)) {}

  // Images come after the memory that they may share pages with, and the latest used of them last.
  void write() {
    for (Object* buffer : intact(BufferFacts::kType)) note(buffer->facts<BufferFacts>(), *buffer);
    std::vector<Object*> images = intact(ImageFacts::kType);
    for (Object* image : images) note(image->facts<ImageFacts>(), *image);
    std::ranges::stable_sort(images, {}, [](Object* image) { return image->facts<ImageFacts>().usedAt; });

    for (Object* memory : intact(MemoryFacts::kType)) writeMemory(*memory);
    for (Object* buffer : intact(BufferFacts::kType)) writeBuffer(*buffer);
    for (Object* image : images) writeImage(*image);
    finish();
    for (Object* pool : intact(QueryPoolFacts::kType)) writeQueries(*pool);
    for (Object* event : intact(EventFacts::kType)) {
      if (event->facts<EventFacts>().isSet) emit(pieceOf(*event, usualQueue_));
    }
  }

 private:
  std::vector<Object*> intact(VkObjectType type) const {
    std::vector<Object*> objects = state_.objects.alive(type);
    std::erase_if(objects, [&](const Object* object) { return object->device != device_ || !object->isIntact(); });
    return objects;
  }

  void note(const ResourceFacts& resource, Object& object) {
    if (resource.memory) bound_[resource.memory].push_back(&object);
  }

  Restore pieceOf(const Object& object, uint64_t queue) const {
    return {.device = device_, .queue = queue, .type = object.type, .object = object.handle};
  }

  void emit(Restore piece, Bytes data = {}) {
    if (!isAllZero(data)) piece.data = data;
    message_.clear();
    piece.write(message_);
    sink_({.event = Event::Restore, .body = message_.bytes()});
  }

  void lack(const Object& object, const std::string& reason) {
    const char* kind = object.type == ImageFacts::kType ? "image " : "buffer ";
    state_.warn(std::string("the snapshot lacks the contents of the ") + kind + hexText(object.handle) + ": " + reason);
  }

  Transfer& transferOn(uint64_t queue) {
    if (queue != transferQueue_) {
      finish();
      const Source::Queue driver = source_.queue(device_, queue);
      transfer_ = std::make_unique<Transfer>(access_, driver.handle, driver.family);
      transferQueue_ = queue;
    }
    return *transfer_;
  }

  void finish() {
    if (transfer_) transfer_->finish();
  }

  // What the host wrote, less the pages that now hold nothing but optimal images.
  std::vector<bool> pagesToWrite(Object& memory) {
    const std::vector<bool>& written = memory.facts<MemoryFacts>().written;
    std::vector<bool> pages = written;
    const auto forEachPage = [&](uint64_t first, uint64_t end, auto visit) {
      for (uint64_t page = first; page < std::min<uint64_t>(end, pages.size()); ++page)
        visit(static_cast<size_t>(page));
    };
    std::vector<ByteRange> linear;
    for (Object* object : bound_[&memory]) {
      const ByteRange range = static_cast<ResourceFacts&>(*object->storedFacts).range;
      if (object->type == BufferFacts::kType || object->facts<ImageFacts>().info.tiling != VK_IMAGE_TILING_OPTIMAL) {
        linear.push_back(range);
      } else {
        forEachPage(divideRoundingUp(range.offset, kPage), range.end() / kPage,
                    [&](size_t page) { pages[page] = false; });
      }
    }
    for (const ByteRange& range : linear) {
      forEachPage(range.offset / kPage, divideRoundingUp(range.end(), kPage),
                  [&](size_t page) { pages[page] = written[page]; });
    }
    return pages;
  }

  void writeMemory(Object& memory) {
    const std::vector<bool> pages = pagesToWrite(memory);
    std::vector<uint8_t> data;
    for (size_t first = 0, end = 0; first < pages.size(); first = std::max(end, first + 1)) {
      for (end = first; end < pages.size() && pages[end] && (end - first) * kPage < kMemoryPiece;) ++end;
      if (end == first) continue;
      const ByteRange range{first * kPage, std::min(end * kPage, memory.facts<MemoryFacts>().size) - first * kPage};
      data.resize(static_cast<size_t>(range.size));
      source_.readMemory(device_, memory.handle, range, data.data());
      message_.clear();
      MemoryWrite{device_, memory.handle, {range}, isAllZero(data) ? Bytes() : data}.write(message_);
      sink_({.event = Event::MemoryWrite, .body = message_.bytes()});
    }
  }

  // Where the device alone can reach it. Without a queue it has written nothing.
  void writeBuffer(Object& object) {
    const auto& buffer = object.facts<BufferFacts>();
    std::vector<ByteRange> ranges;
    if (buffer.memory && !buffer.memory->facts<MemoryFacts>().isHostVisible) ranges.push_back({0, buffer.range.size});
    for (const auto& [place, bind] : buffer.sparseBinds) {
      const uint64_t first = std::min(bind.opaque.resourceOffset, buffer.range.size);
      if (bind.opaque.memory) ranges.push_back({first, std::min(bind.opaque.size, buffer.range.size - first)});
    }
    if (ranges.empty() || usualQueue_ == 0) return;
    if (buffer.isProtected) return lack(object, "it is protected");
    const auto handle = toHandle<VkBuffer>(source_.driverHandle(device_, object.type, object.handle));
    Restore piece = pieceOf(object, usualQueue_);
    for (const ByteRange& range : ranges) {
      for (piece.first = range.offset; piece.first < range.end(); piece.first += piece.count) {
        piece.count = std::min<uint64_t>(range.end() - piece.first, Restore::kMaxSize);
        transferOn(usualQueue_).read(handle, {piece.first, piece.count}, [this, piece](std::span<uint8_t> data) {
          source_.restoreAddresses(device_, data);
          emit(piece, data);
        });
      }
    }
  }

  // Another image has been given the memory since. Touching this one could spoil that one.
  bool isDisplaced(const ImageFacts& image) {
    return std::ranges::any_of(bound_[image.memory], [&](Object* object) {
      if (object->type != ImageFacts::kType) return false;
      const auto& other = object->facts<ImageFacts>();
      return overlap(image, other) && other.discardedAt > image.usedAt &&
             !(image.info.flags & other.info.flags & VK_IMAGE_CREATE_ALIAS_BIT);
    });
  }

  // Null if it can be read.
  const char* obstacle(const Object& object, const ImageFacts& image) {
    if (image.isProtected) return "it is protected";
    if (!source_.canRead(device_, object.handle)) return "it is shared with another program or with video coding";
    if (!findFormat(image.info.format)) return "its format is unknown";
    if (image.isChangingFamily && !source_.ownsAllImages()) return "it was passing from one queue family to another";
    return nullptr;
  }

  void writeImage(Object& object) {
    auto& image = object.facts<ImageFacts>();
    const std::vector<LayoutRun> runs = layoutRuns(image);
    if (runs.empty()) return;
    const bool isOwned = image.info.sharingMode == VK_SHARING_MODE_EXCLUSIVE && image.queue != 0;
    const uint64_t queue = isOwned && image.info.samples == VK_SAMPLE_COUNT_1_BIT ? image.queue : usualQueue_;
    if (queue == 0) return lack(object, "the program has no queue yet");
    // Most programs draw the whole of a swapchain image, so this is worth a warning only if one is loaded.
    image.isMissing = image.isWithPresentation && !source_.ownsAllImages();
    Transfer& transfer = transferOn(queue);
    if (!image.isMissing && !isDisplaced(image)) {
      const char* reason = obstacle(object, image);
      reason ? lack(object, reason) : readImage(object, runs, transfer, queue);
    }
    for (const LayoutRun& run : runs) {
      Restore piece = pieceOf(object, queue);
      piece.subresources = run.range;
      piece.layout = run.layout;
      transfer.afterReads([this, piece] { emit(piece); });
    }
  }

  void readImage(Object& object, const std::vector<LayoutRun>& runs, Transfer& transfer, uint64_t queue) {
    const TransferImage image{toHandle<VkImage>(source_.driverHandle(device_, object.type, object.handle)),
                              object.facts<ImageFacts>().info};
    const auto changeLayouts = [&](bool isForReading) {
      for (const LayoutRun& run : runs) {
        const VkImageLayout own = source_.driverLayout(device_, run.layout);
        transfer.changeLayout(image.handle, run.range, isForReading ? own : Transfer::kLayout,
                              isForReading ? Transfer::kLayout : own);
      }
    };
    changeLayouts(true);
    for (const LayoutRun& run : runs) {
      image.forEachPiece(run.range, [&](const Restore& rows) {
        Restore piece = rows;
        piece.device = device_;
        piece.queue = queue;
        piece.type = object.type;
        piece.object = object.handle;
        transfer.read(image, piece, [this, piece](std::span<uint8_t> data) { emit(piece, data); });
      });
    }
    changeLayouts(false);
  }

  void writeQueries(Object& object) {
    using Query = QueryPoolFacts::Query;
    auto& pool = object.facts<QueryPoolFacts>();
    const size_t words = valuesPerQuery(pool.info) + 1;
    const size_t most = Restore::kMaxSize / (words * sizeof(uint64_t));
    const auto handle = toHandle<VkQueryPool>(source_.driverHandle(device_, object.type, object.handle));
    Restore piece = pieceOf(object, usualQueue_);
    piece.queryFlags = pool.flags;
    for (size_t first = 0, end = 0; first < pool.queries.size() && usualQueue_ != 0; first = std::max(end, first + 1)) {
      for (end = first; end < pool.queries.size() && pool.queries[end] != Query::Uninitialized && end - first < most;)
        ++end;
      if (end == first) continue;
      std::vector<uint64_t> results((end - first) * words);
      const size_t size = results.size() * sizeof(uint64_t);
      if (canMakeAvailable(pool.info.queryType)) {
        check(access_.vk->vkGetQueryPoolResults(access_.handle, handle, static_cast<uint32_t>(first),
                                                static_cast<uint32_t>(end - first), size, results.data(),
                                                words * sizeof(uint64_t),
                                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT),
              "vkGetQueryPoolResults");
      }
      for (size_t i = first; i < end; ++i) {
        const std::span values = std::span(results).subspan((i - first) * words, words);
        if (values.back() == 0) std::ranges::fill(values, 0);
        pool.queries[i] = canRestore(pool.info.queryType, values.first(words - 1)) ? Query::Known : Query::Lost;
      }
      piece.first = first;
      piece.count = end - first;
      emit(piece, {reinterpret_cast<const uint8_t*>(results.data()), size});
    }
  }

  State& state_;
  Source& source_;
  const Sink& sink_;
  const uint64_t device_;
  const DeviceAccess access_;
  const uint64_t usualQueue_;
  std::unordered_map<const Object*, std::vector<Object*>> bound_;  // by memory
  std::unique_ptr<Transfer> transfer_;
  uint64_t transferQueue_ = 0;
  ByteBuffer message_;
};

}  // namespace

void writeContents(State& state, Source& source, const Sink& sink) {
  for (const Object* device : state.objects.alive(VK_OBJECT_TYPE_DEVICE)) {
    DeviceContents(state, source, sink, device->handle).write();
  }
}

}  // namespace vkreel::snapshot
