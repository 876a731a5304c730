#include "capture_layer/memory/page_kernel.h"

#include <fcntl.h>
#include <linux/capability.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "capture_layer/memory/mapping.h"
#include "capture_layer/message.h"
#include "format/capture_settings.h"

namespace vkreel::layer {
namespace {

// The kernel's interface, for building against headers older than 6.7: see Documentation/admin-guide/mm/pagemap.rst.
constexpr uint64_t kProtectsUnpopulated = 1 << 13;
constexpr uint64_t kProtectsAsynchronously = 1 << 15;
constexpr uint64_t kPageIsWritten = 1 << 1;
constexpr uint64_t kPageIsMapped = 1 << 3 | 1 << 4;  // present or swapped
constexpr uint64_t kScanChecksWatched = 1 << 1;
constexpr uint64_t kEntryIsMapped = uint64_t{3} << 62;

struct PageRegion {
  uint64_t start, end, categories;
};

struct ScanRequest {
  uint64_t size, flags, start, end, walkEnd, regions, regionCount, maxPages;
  uint64_t inverted, required, anyOf, returned;
};

constexpr unsigned long kPagemapScan = _IOWR('f', 16, ScanRequest);

// Scanning this many bytes' pages costs about as much as one more system call.
constexpr uint64_t kScanGap = 2 << 20;
// Up to here one thorough scan is quicker than a quick one and then several thorough ones.
constexpr uint64_t kShortScan = 8 << 20;

// Calls `visit(pages, categories)` for each run that the request's masks select.
template <class Visit>
bool scan(const File& pagemap, ByteRange pages, ScanRequest request, Visit visit) {
  PageRegion regions[256];
  request.size = sizeof request;
  request.flags = kScanChecksWatched;
  request.end = pages.end();
  request.regions = reinterpret_cast<uintptr_t>(regions);
  request.regionCount = std::size(regions);
  for (request.start = pages.offset; request.start < request.end; request.start = request.walkEnd) {
    const int count = ::ioctl(pagemap.descriptor(), kPagemapScan, &request);
    if (count < 0 || request.walkEnd <= request.start) return false;
    for (const PageRegion& region : std::span(regions, static_cast<size_t>(count))) {
      visit(between(region.start, region.end), region.categories);
    }
  }
  return true;
}

// As a hexadecimal number; 0 if the label is missing.
uint64_t numberAfter(std::string_view text, std::string_view label) {
  const size_t at = text.find(label);
  if (at == std::string_view::npos) return 0;
  text.remove_prefix(std::min(text.find_first_not_of(" \t", at + label.size()), text.size()));
  uint64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number, 16);
  return number;
}

bool hasIoRing() {
  std::error_code error;
  for (std::filesystem::directory_iterator file("/proc/self/fd", error), end; file != end; file.increment(error)) {
    if (std::filesystem::read_symlink(*file, error) == "anon_inode:[io_uring]") return true;
  }
  return false;
}

constinit PageKernel* current = nullptr;
constinit std::mutex currentMutex;

}  // namespace

PageKernel& PageKernel::ofThisProcess() {
  const std::scoped_lock lock(currentMutex);
  if (!current) current = new PageKernel;
  return *current;
}

PageKernel::PageKernel() : pagemap_("/proc/self/pagemap", O_RDONLY), status_("/proc/self/status", O_RDONLY) {
  const char* setting = ::secure_getenv(settings::kTracking);
  const std::string method = setting ? setting : "";
  if (!method.empty() && method != "kernel" && method != "compare") {
    say(std::string(settings::kTracking) + " is ignored, because \"" + method + "\" is neither kernel nor compare");
  }
  if (!passesTrial(false)) pagemap_.close();
  if (method == "compare" || !openFaults() || !passesTrial(true)) faults_.close();
  if (method == "kernel" && !faults_.isOpen()) {
    say("the kernel cannot track writes here (that needs Linux 6.7 and userfaultfd), so memory is compared instead");
  }
}

bool PageKernel::openFaults() {
  faults_ = File(static_cast<int>(::syscall(SYS_userfaultfd, O_CLOEXEC | O_NONBLOCK | UFFD_USER_MODE_ONLY)));
  uffdio_api api{.api = UFFD_API, .features = kProtectsAsynchronously | kProtectsUnpopulated};
  return faults_.isOpen() && ::ioctl(faults_.descriptor(), UFFDIO_API, &api) == 0;
}

// Sandboxes imitate these interfaces, not always truthfully.
bool PageKernel::passesTrial(bool withProtection) const {
  const std::shared_ptr<uint8_t> memory = mapAnonymous(3 * kPageSize);
  volatile uint8_t* bytes = memory.get();
  const ByteRange pages{reinterpret_cast<uintptr_t>(bytes), 3 * kPageSize};
  if (withProtection) {
    bytes[0] = 1;
    bytes[kPageSize] = 1;
    if (!watch(pages) || !protect({pages.offset, 2 * kPageSize}, true)) return false;
  }
  const uint64_t faults = faultCount();
  bytes[kPageSize] = 2;
  if (withProtection && faultCount() == faults) return false;
  std::vector<ByteRange> found;
  const bool answered = withProtection ? findUnprotected(pages, false, found) : findTouched(pages, found);
  return answered && found == std::vector<ByteRange>{{pages.offset + kPageSize, kPageSize}};
}

bool PageKernel::watch(ByteRange pages) const {
  uffdio_register request{.range = {pages.offset, pages.size}, .mode = UFFDIO_REGISTER_MODE_WP};
  return faults_.isOpen() && ::ioctl(faults_.descriptor(), UFFDIO_REGISTER, &request) == 0;
}

void PageKernel::unwatch(ByteRange pages) const {
  uffdio_range range{pages.offset, pages.size};
  if (faults_.isOpen()) ::ioctl(faults_.descriptor(), UFFDIO_UNREGISTER, &range);
}

bool PageKernel::protect(ByteRange pages, bool isProtected) const {
  uffdio_writeprotect request{.range = {pages.offset, pages.size},
                              .mode = isProtected ? UFFDIO_WRITEPROTECT_MODE_WP : 0};
  if (!faults_.isOpen() || ::ioctl(faults_.descriptor(), UFFDIO_WRITEPROTECT, &request) != 0) return false;
  // Asking afterwards leaves no moment at which another thread could pin a page unseen.
  if (!isProtected || !hasPinnedPages()) return true;
  protect(pages, false);
  return false;
}

bool PageKernel::hasPinnedPages() const {
  char text[4096];
  const ssize_t size = ::pread(status_.descriptor(), text, sizeof text, 0);
  const std::string_view status(text, static_cast<size_t>(std::max<ssize_t>(size, 0)));
  if (numberAfter(status, "\nVmPin:") != 0) return true;
  // Newer kernels leave io_uring's buffers out of that figure for a process that may lock any amount, as root's may.
  return (numberAfter(status, "\nCapEff:") >> CAP_IPC_LOCK & 1) != 0 && hasIoRing();
}

bool PageKernel::findUnprotected(ByteRange pages, bool withAbsent, std::vector<ByteRange>& found) const {
  if (!faults_.isOpen()) return false;
  if (withAbsent) {
    return scan(pagemap_, pages, {.returned = kPageIsWritten | kPageIsMapped}, [&](ByteRange run, uint64_t categories) {
      if ((categories & kPageIsWritten) || !(categories & kPageIsMapped)) appendJoined(found, run);
    });
  }
  const auto findWritten = [&](ByteRange part) {
    return scan(pagemap_, part, {.required = kPageIsWritten, .anyOf = kPageIsMapped, .returned = kPageIsWritten},
                [&](ByteRange run, uint64_t) { appendJoined(found, run); });
  };
  if (pages.size <= kShortScan) return findWritten(pages);
  // The kernel has a quick loop for exactly this question, but in it untouched pages count as written.
  std::vector<ByteRange> suspects;
  const auto suspect = [&](ByteRange run, uint64_t) { appendJoined(suspects, run, kScanGap); };
  return scan(pagemap_, pages, {.required = kPageIsWritten, .returned = kPageIsWritten}, suspect) &&
         std::ranges::all_of(suspects, findWritten);
}

bool PageKernel::findTouched(ByteRange pages, std::vector<ByteRange>& found) const {
  uint64_t entries[1024];
  for (uint64_t page = pages.offset / kPageSize, end = pages.end() / kPageSize; page < end;) {
    const auto count = static_cast<size_t>(std::min<uint64_t>(end - page, std::size(entries)));
    const ssize_t size = ::pread(pagemap_.descriptor(), entries, 8 * count, static_cast<off_t>(8 * page));
    if (size != static_cast<ssize_t>(8 * count)) return false;
    for (size_t i = 0; i < count; ++i, ++page) {
      if (entries[i] & kEntryIsMapped) appendJoined(found, {page * kPageSize, kPageSize});
    }
  }
  return true;
}

uint64_t PageKernel::faultCount() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return static_cast<uint64_t>(usage.ru_minflt) + static_cast<uint64_t>(usage.ru_majflt);
}

std::mutex& PageKernel::creationMutex() { return currentMutex; }

void PageKernel::leaveToParent() {
  if (PageKernel* kernel = std::exchange(current, nullptr)) {
    kernel->pagemap_.close();
    kernel->status_.close();
    kernel->faults_.close();
  }
}

}  // namespace vkreel::layer
