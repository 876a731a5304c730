#pragma once

#include <mutex>
#include <vector>

#include "capture_layer/memory/ranges.h"
#include "format/container/file.h"

namespace vkreel::layer {

// What the kernel can tell of this process's pages, without signals. Ranges are addresses, in whole pages.
//
// Since Linux 6.7, asynchronous userfaultfd write protection lets the kernel itself lift the protection of a page
// that is written, by any thread or by a system call, and PAGEMAP_SCAN lists those pages. Without it,
// /proc/self/pagemap still tells which pages were never touched. Both are tried out before they are trusted.
class PageKernel {
 public:
  // Obeys VKREEL_TRACKING.
  static PageKernel& ofThisProcess();

  // Each gives false, or does nothing, if the kernel cannot do it for these pages.
  bool watch(ByteRange pages) const;
  void unwatch(ByteRange pages) const;
  // It protects nothing while the process has memory pinned for good, as io_uring and RDMA have their buffers. Pinning
  // a page lifts its protection once, but later writes through the pin pass no page table.
  bool protect(ByteRange pages, bool isProtected) const;

  // Append the watched pages that are not protected. `withAbsent` adds those with no page table entry: for private
  // memory that means untouched, but a shared page can lose its entry after it was written.
  bool findUnprotected(ByteRange pages, bool withAbsent, std::vector<ByteRange>& found) const;
  // Append the pages of private memory that were ever touched.
  bool findTouched(ByteRange pages, std::vector<ByteRange>& found) const;

  // The page faults of this process's threads. While the count stands still, none has written a protected page.
  static uint64_t faultCount();

  // For fork(). The descriptors would go on speaking of the parent.
  static std::mutex& creationMutex();
  static void leaveToParent();

 private:
  PageKernel();
  bool openFaults();
  bool hasPinnedPages() const;
  bool passesTrial(bool withProtection) const;

  File pagemap_;
  File status_;
  File faults_;
};

}  // namespace vkreel::layer
