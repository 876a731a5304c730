// A repair that is stopped at any point, or runs out of room, loses nothing.
#include <fcntl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "format/container/journal.h"
#include "tests/format/support/expect_error.h"
#include "tests/format/support/trace_fixture.h"

namespace vkreel {
namespace {

class Repair : public TraceFixture {
 protected:
  static constexpr uint64_t kSlots = 3;
  static constexpr uint64_t kSamplesInSlot = 300;
  static constexpr uint64_t kSamples = kSlots * kSamplesInSlot;

  // What a writer leaves that is killed with several chunks pending. One frame of them all covers the first slot.
  Repair() {
    openWriter();
    const Chunk end = index().chunks.back();
    const File file(path_, O_WRONLY);
    EXPECT_EQ(file.truncate(end.fileOffset) + file.writeAt(end.fileOffset, journal::kMarker), 0);
    uint64_t streamOffset = end.streamOffset;
    uint64_t slot = end.fileOffset / journal::kSlotAlignment + 1;
    for (uint64_t number = 0; number < kSamples; slot += 4) {
      ByteBuffer piece;
      do Record{.event = Event::Call, .body = asBytes(sampleBody(number)), .calls = 1}.write(piece);
      while (++number % kSamplesInSlot != 0);
      EXPECT_EQ(journal::writePiece(file, slot * journal::kSlotAlignment, streamOffset, piece.bytes()), 0);
      streamOffset += piece.size();
    }
  }

  // The file as each of a repair's writes leaves it, which is what a kill just then would leave.
  std::vector<std::string> statesDuringRepair() const {
    const pid_t child = ::fork();
    if (child == 0) {
      if (::ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) ::_exit(2);
      ::raise(SIGSTOP);
      ::_exit(TraceReader::repair(path_) ? 0 : 1);
    }
    std::vector<std::string> states = {readFile(path_)};
    int status = 0;
    while (::waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
      user_regs_struct registers{};
      ::ptrace(PTRACE_GETREGS, child, nullptr, &registers);
      if (registers.orig_rax == SYS_pwrite64 || registers.orig_rax == SYS_ftruncate) {
        if (std::string state = readFile(path_); state != states.back()) states.push_back(std::move(state));
      }
      ::ptrace(PTRACE_SYSCALL, child, nullptr, WSTOPSIG(status) == SIGABRT ? SIGKILL : 0);
    }
    EXPECT_EQ(status, 0);
    return states;
  }
};

TEST_F(Repair, AKillAfterAnyWriteLosesNothingAndCanBeRepairedAgain) {
  const std::vector<std::string> states = statesDuringRepair();
  ASSERT_GE(states.size(), 4);
  EXPECT_TRUE(scannedIndex() == index());
  for (size_t step = 0; step < states.size(); ++step) {
    SCOPED_TRACE(step);
    writeFile(path_, states[step]);
    EXPECT_EQ(countSamples(), kSamples);
    for (const std::string& state : statesDuringRepair()) {
      writeFile(path_, state);
      EXPECT_EQ(countSamples(), kSamples);
    }
  }
}

TEST_F(Repair, AFullDiskLeavesEveryRecordAndNoLargerAFile) {
  const std::string killed = readFile(path_);
  rlimit original{};
  ASSERT_EQ(::getrlimit(RLIMIT_FSIZE, &original), 0);
  for (const rlim_t room : {rlim_t{0}, rlim_t{killed.size()}, rlim_t{killed.size() + 100000}}) {
    SCOPED_TRACE(room);
    const rlimit small{room, original.rlim_max};
    ::setrlimit(RLIMIT_FSIZE, &small);
    const testing::AssertionResult isRefused = failsWith("File too large", [&] { TraceReader::repair(path_); });
    ::setrlimit(RLIMIT_FSIZE, &original);
    EXPECT_TRUE(isRefused);
    EXPECT_TRUE(readFile(path_) == killed);
  }
}

}  // namespace
}  // namespace vkreel
