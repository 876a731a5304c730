// Ways for the host to get bytes into memory that a tracker can miss, or can break by watching them.
#include <sys/mman.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <thread>

#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/quirks_layer/quirks.h"
#include "tests/programs/scenarios/memory_scenarios.h"

namespace vkreel::programs {
namespace {

using Writer = std::function<void(std::span<uint32_t>, std::span<const uint32_t>)>;

// Fills `mapping` and shows it, then changes one word a frame: a tracker has to notice later writes to a page as well
// as the first.
void rewriteAndShow(Screen& screen, VkBuffer buffer, std::span<uint32_t> mapping, const Writer& write = store) {
  Words expected;
  for (uint32_t seed = 0; seed < 2; ++seed) {
    expected = noise(seed);
    write(mapping, expected);
    screen.show(expected, buffer);
  }
  for (const uint32_t word : {0U, kSheetWords - 1, 1500U, 1501U}) {
    expected[word] ^= 0x0100;
    write(mapping.subspan(word), {&expected[word], 1});
    screen.show(expected, buffer);
  }
}

void rewriteMappedBuffer(VkBufferUsageFlags usage, const Writer& write) {
  const Gpu gpu;
  Screen screen(gpu);
  Buffer buffer(gpu, usage);
  rewriteAndShow(screen, buffer, buffer.words(), write);
}

std::byte* volatile ownGuardPage;

// Like a garbage collector's handler: it mends the fault that it expects, and takes any other for a crash.
void onFault(int, siginfo_t* info, void*) {
  if (info->si_addr != ownGuardPage) std::_Exit(3);
  mprotect(ownGuardPage, kPageBytes, PROT_READ | PROT_WRITE);
  ownGuardPage = nullptr;
}

void ownSegvHandler(VkBufferUsageFlags usage) {
  rewriteMappedBuffer(usage, [](auto mapping, auto words) {
    struct sigaction action{};
    action.sa_sigaction = onFault;
    action.sa_flags = SA_SIGINFO;
    require(sigaction(SIGSEGV, &action, nullptr) == 0, "to install the handler");
    store(mapping, words);

    const FencedBytes bytes(1);
    ownGuardPage = bytes.fence();
    *static_cast<volatile std::byte*>(ownGuardPage) = {};
    require(ownGuardPage == nullptr, "the program's own handler to get its fault");
  });
}

void signalsBlocked(VkBufferUsageFlags usage) {
  rewriteMappedBuffer(usage, [](auto mapping, auto words) {
    std::thread([&] {
      sigset_t all;
      sigfillset(&all);
      pthread_sigmask(SIG_BLOCK, &all, nullptr);
      store(mapping, words);
    }).join();
  });
}

void readIntoMapping(VkBufferUsageFlags usage) {
  rewriteMappedBuffer(usage, [](auto mapping, auto words) {
    const int file = memfd_create("asset", MFD_CLOEXEC);
    const auto size = static_cast<ssize_t>(words.size_bytes());
    require(pwrite(file, words.data(), size, 0) == size, "to write the file");
    require(read(file, mapping.data(), size) == size, "read() to fill the mapping");
    close(file);
  });
}

void remapLargeAllocation(VkBufferUsageFlags usage) {
  constexpr VkDeviceSize kSize = 256 << 20;
  constexpr uint32_t kMaps = 1000;
  constexpr uint32_t kMapsPerFrame = 250;
  constexpr uint32_t kWordsPerMap = 3;
  constexpr uint32_t kWordsApart = kSize / kWordBytes / kMaps;
  const Gpu gpu;
  Screen screen(gpu);
  Buffer buffer(gpu, usage, kSize);
  Words expected(kSheetWords);
  std::vector<VkBufferCopy> written;
  for (uint32_t map = 0; map < kMaps; ++map) {
    const Words few = noise(map, kWordsPerMap);
    store(buffer.words().subspan(map * kWordsApart), few);
    buffer.memory().unmap();
    store(std::span(expected).subspan(map * kWordsPerMap), few);
    written.push_back({map * kWordsApart * kWordBytes, map * kWordsPerMap * kWordBytes, kWordsPerMap * kWordBytes});
    if (written.size() % kMapsPerFrame != 0) continue;
    screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdFillBuffer(commands, screen.sheet(), 0, VK_WHOLE_SIZE, 0);
      barrier(commands);
      vkCmdCopyBuffer(commands, buffer, screen.sheet(), static_cast<uint32_t>(written.size()), written.data());
    });
  }
}

// One command buffer is submitted again and again, so nothing but the submit tells of new input.
void coherentNeverFlushed(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  Buffer input(gpu, usage, noise(9));
  const Buffer copy(gpu, kDeviceWrites);
  const Submission copying(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, input, copy); });
  copying.wait();
  rewriteAndShow(screen, copy, input.words(), [&](auto mapping, auto words) {
    store(mapping, words);
    copying.submitAgain();
  });
}

void partialFlush(VkBufferUsageFlags usage) {
  constexpr uint32_t kSplit = 1024 + 64;  // on an atom, inside a page
  const Gpu gpu({.quirk = quirks::kNonCoherentMemory});
  Screen screen(gpu);
  Memory memory(gpu, kSheetBytes, Memory::Coherence::kNonCoherent);
  const Owned<VkBuffer> buffer = memory.bindBuffer(usage);
  const auto apply = [&](PFN_vkFlushMappedMemoryRanges flushOrInvalidate, VkDeviceSize offset, VkDeviceSize size) {
    const VkMappedMemoryRange range{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, offset, size};
    check(flushOrInvalidate(gpu, 1, &range));
  };
  Words expected = noise(1);
  store(memory.words(), expected);
  apply(vkFlushMappedMemoryRanges, 0, VK_WHOLE_SIZE);
  screen.show(expected, buffer);

  // All of it is written now, and its second part is flushed and read only a frame later.
  const Words next = noise(2);
  store(memory.words(), next);
  apply(vkFlushMappedMemoryRanges, 0, kSplit * kWordBytes);
  store(expected, std::span(next).first(kSplit));
  screen.present(expected, [&](VkCommandBuffer commands) {
    copyBuffer(commands, buffer, screen.sheet(), {.size = kSplit * kWordBytes});
  });
  apply(vkFlushMappedMemoryRanges, kSplit * kWordBytes, VK_WHOLE_SIZE);
  screen.show(next, buffer);
  if (usage != kDeviceWrites) return;

  const Scrambler scrambler(gpu, buffer);
  run(gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {}); });
  expected = next;
  Scrambler::predict(expected, {});
  apply(vkInvalidateMappedMemoryRanges, 0, VK_WHOLE_SIZE);
  requireWords(memory.words(), expected);
  memory.words()[kSplit + 1] = expected[kSplit + 1] = 0x123456;
  apply(vkFlushMappedMemoryRanges, kSplit * kWordBytes, 256);
  screen.show(expected, buffer);
}

void mapAtOffsetAndFreeMapped(VkBufferUsageFlags usage) {
  constexpr VkDeviceSize kBufferOffset = 3 * kPageBytes + 256;
  const Gpu gpu({.extensions = {VK_KHR_MAP_MEMORY_2_EXTENSION_NAME}});
  Screen screen(gpu);
  for (int allocation = 0; allocation < 2; ++allocation) {
    const Memory memory(gpu, 1 << 20);
    const Owned<VkBuffer> buffer = memory.bindBuffer(usage, kBufferOffset);
    const auto mapFrom = [&](VkDeviceSize offset, VkDeviceSize size) {
      const VkMemoryMapInfo info{
          .sType = VK_STRUCTURE_TYPE_MEMORY_MAP_INFO, .memory = memory, .offset = offset, .size = size};
      void* mapping = nullptr;
      check(DEVICE_FUNCTION(gpu, vkMapMemory2KHR)(gpu, &info, &mapping));
      return std::span(static_cast<uint32_t*>(mapping) + (kBufferOffset - offset) / kWordBytes, kSheetWords);
    };
    store(mapFrom(kBufferOffset, kSheetBytes), noise(7));
    const VkMemoryUnmapInfo unmap{.sType = VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO, .memory = memory};
    check(DEVICE_FUNCTION(gpu, vkUnmapMemory2KHR)(gpu, &unmap));
    screen.show(noise(7), buffer);

    const std::span<uint32_t> mapping = mapFrom(kPageBytes + 100, VK_WHOLE_SIZE);
    requireWords(mapping, noise(7));
    rewriteAndShow(screen, buffer, mapping);
    store(mapping, noise(8));  // still pending when the memory is freed
  }
  screen.showNoise(3);
}

void importedHostMemory(VkBufferUsageFlags usage) {
  constexpr auto kHandleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  const Gpu gpu({.extensions = {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}});
  Screen screen(gpu);
  const FencedBytes bytes(kSheetBytes);
  const std::span original(reinterpret_cast<uint32_t*>(bytes.data()), kSheetWords);
  store(original, noise(5));
  VkMemoryHostPointerPropertiesEXT properties{.sType = VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
  check(DEVICE_FUNCTION(gpu, vkGetMemoryHostPointerPropertiesEXT)(gpu, kHandleType, bytes.data(), &properties));
  const VkImportMemoryHostPointerInfoEXT hostPointer{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr,
                                                     kHandleType, bytes.data()};
  const Memory memory(gpu, kSheetBytes, Memory::Coherence::kCoherent, &hostPointer);
  const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                  kHandleType};
  const Owned<VkBuffer> buffer = memory.bindBuffer(usage, 0, kSheetBytes, &external);
  screen.show(noise(5), buffer);
  rewriteAndShow(screen, buffer, original);
  if (usage != kDeviceWrites) return;

  const Buffer source(gpu, kDeviceReads, noise(6));
  run(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, source, buffer); });
  requireWords(original, noise(6));
  screen.show(noise(6), buffer);
}

const MemoryScenarios kHostWrites = {
    {"m1_own_segv_handler", ownSegvHandler},
    {"m2_signals_blocked", signalsBlocked},
    {"m3_read_into_mapping", readIntoMapping},
    {"m4_remap_large_allocation", remapLargeAllocation},
    {"m9_coherent_never_flushed", coherentNeverFlushed},
    {"m9_partial_flush", partialFlush},
    {"m10_map_at_offset_and_free_mapped", mapAtOffsetAndFreeMapped},
    {"m11_imported_host_memory", importedHostMemory},
};

}  // namespace
}  // namespace vkreel::programs
