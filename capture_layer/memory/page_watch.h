#pragma once

#include <map>
#include <optional>

#include "capture_layer/memory/mapping.h"
#include "capture_layer/memory/page_kernel.h"

namespace vkreel::layer {

// Narrows down which bytes of a mapping may have been written, so that only those need comparing.
// Ranges are offsets into the mapping. When in doubt, it reports more.
//
// The first write to a protected page costs about as much as comparing the page forty times. So a page stays
// unprotected, and is reported every time, until it has been found unchanged for a while.
class PageWatch {
 public:
  enum class Memory : uint8_t {
    Private,  // ours, and zero where it was never touched
    Driver,   // written by this process's threads only, through this mapping
    Unknown,  // may change in ways that page tables do not show
  };

  PageWatch(const uint8_t* start, uint64_t size, Memory memory);
  PageWatch(const PageWatch&) = delete;
  PageWatch& operator=(const PageWatch&) = delete;
  ~PageWatch();

  // The candidates in the pages that `range` touches. The caller must compare them all, after this call, and tell
  // noteChange() what differed.
  //
  // `faults` is PageKernel::faultCount(), read after the writes that matter. If it has not changed, the kernel's last
  // answer still holds. A fault is counted just after it has opened its page, so this is not for memory that one thread
  // may be faulting in while another's write to the same page is already due.
  std::vector<ByteRange> takeCandidates(ByteRange range, std::optional<uint64_t> faults = {});
  void noteChange(ByteRange range);

  // Makes every touched page of the range a candidate again, and returns them.
  std::vector<ByteRange> reopen(ByteRange range);

 private:
  struct PageState {
    uint8_t idleScans : 7;
    uint8_t wasProtected : 1;
  };

  ByteRange pagesOf(ByteRange range) const;
  std::vector<ByteRange> findCandidates(ByteRange range) const;
  void protectIdlePages(ByteRange pages);
  PageState& stateOf(uint64_t address) { return states_[(address - pages_.offset) / kPageSize]; }

  const PageKernel& kernel_;
  ByteRange mapping_;  // addresses
  ByteRange pages_;    // the whole pages within it; a driver's mapping may share its first and last with others
  Memory memory_;
  uint64_t faults_ = 0;
  std::map<std::pair<uint64_t, uint64_t>, std::vector<ByteRange>> answers_;  // by range, as of faults_
  std::vector<PageState> states_;  // empty unless the kernel watches the pages
};

}  // namespace vkreel::layer
