// To its caller, vkreel capture must look like the program itself.

#include <csignal>
#include <fstream>
#include <thread>

#include "tests/replayer/command/command_fixture.h"
#include "tests/replayer/command/terminal.h"

namespace vkreel::test {
namespace {

// Prints its parent's id and its own, and then the name of each signal that it gets. SIGTERM ends it.
const Words kListener = {"env", "vkreel", "capture", "--", "bash", "-c", R"(
  for s in HUP INT QUIT USR1 WINCH; do trap "echo $s" $s; done
  trap 'echo TERM; exit 9' TERM
  echo $PPID $$ ready
  for i in {1..3000}; do sleep 0.02; done)"};

struct Ids {
  pid_t command = 0;
  pid_t program = 0;
};

Ids idsOf(const Process& listener) {
  Ids ids;
  if (!listener.waitForOutput("ready") || !(std::istringstream(listener.out()) >> ids.command >> ids.program)) {
    throw std::runtime_error("the program did not start: " + listener.err());
  }
  return ids;
}

// `states` are letters as in /proc/PID/stat. A process that is gone counts as a zombie.
bool reachesState(pid_t process, std::string_view states) {
  for (int attempt = 0; attempt < 5000; ++attempt) {
    std::string id;
    std::string name;
    char state = 'Z';
    std::ifstream("/proc/" + std::to_string(process) + "/stat") >> id >> name >> state;
    if (states.find(state) != std::string_view::npos) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

using ProgramUnderCapture = CommandTest;

TEST_F(ProgramUnderCapture, KeepsItsArgumentsStreamsAndStatus) {
  const ProcessResult result = shell(R"(echo in | vkreel capture -- sh -c 'cat; printf "[%s]" "$@"; echo err >&2
                                        exit 42' sh --help '' -- -o --frames '[a,b]')");
  EXPECT_EQ(result.status, 42);
  EXPECT_EQ(result.out, "in\n[--help][][--][-o][--frames][[a,b]]");
  EXPECT_THAT(result.err, StartsWith("err\n"));
}

TEST_F(ProgramUnderCapture, GetsNoDescriptorOfOurs) {
  EXPECT_EQ(shell("vkreel capture -- ls /proc/self/fd <&-").out, shell("ls /proc/self/fd <&-").out);
}

TEST_F(ProgramUnderCapture, KeepsItsSignalMaskAndDispositions) {
  // The digit with signal 33 is left out. That is the C library's own, and a sanitizer's thread changes it.
  const std::string probe = R"(sed -nE 's/^(Sig(Blk|Ign):.{8}).(.{8})$/\1 \3/p' /proc/self/status)";
  for (const std::string setUp : {"env ", "env --ignore-signal=CHLD,INT,PIPE --block-signal=USR2,TERM "}) {
    const ProcessResult captured = shell(std::string(setUp).append("vkreel capture -- ").append(probe));
    EXPECT_EQ(captured.status, 0) << captured;
    EXPECT_THAT(captured.out, testing::StartsWith("SigBlk"));
    EXPECT_EQ(captured.out, shell(setUp + probe).out);
  }
}

TEST_F(ProgramUnderCapture, ItsDeathByASignalIsOursWithoutACore) {
  for (const int signal : {SIGTERM, SIGKILL, SIGSEGV, SIGABRT, SIGPIPE}) {
    const ProcessResult result =
        shell("ulimit -c hard; exec vkreel capture -- sh -c 'ulimit -c 0; kill -" + std::to_string(signal) + " $$'");
    EXPECT_EQ(result.signal, signal) << result;
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
}

TEST_F(ProgramUnderCapture, GetsTheSignalsThatAreSentToUs) {
  Process listener(command(kListener));
  idsOf(listener);
  for (const auto& [signal, name] :
       {std::pair{SIGHUP, "HUP"}, {SIGINT, "INT"}, {SIGQUIT, "QUIT"}, {SIGUSR1, "USR1"}, {SIGTERM, "TERM"}}) {
    listener.sendSignal(signal);
    ASSERT_TRUE(listener.waitForOutput(name)) << name;
  }
  EXPECT_EQ(listener.wait().status, 9);
}

TEST_F(ProgramUnderCapture, StopsAndContinuesWithUs) {
  const Process listener(command(kListener));
  const Ids ids = idsOf(listener);
  listener.sendSignal(SIGTSTP);
  EXPECT_TRUE(reachesState(ids.command, "T"));
  EXPECT_TRUE(reachesState(ids.program, "T"));
  listener.sendSignal(SIGCONT);
  EXPECT_TRUE(reachesState(ids.program, "RS"));
}

TEST_F(ProgramUnderCapture, DoesNotOutliveUs) {
  const Process listener(command(kListener));
  const Ids ids = idsOf(listener);
  listener.sendSignal(SIGKILL);
  EXPECT_TRUE(reachesState(ids.program, "Z"));
}

TEST_F(ProgramUnderCapture, GetsControlCOnce) {
  const Terminal terminal;
  Process listener(command(terminal.wrap(kListener)));
  const Ids ids = idsOf(listener);
  // Two that came close together would merge, so the command is held until the program has had the terminal's.
  ::kill(ids.command, SIGSTOP);
  EXPECT_TRUE(reachesState(ids.command, "T"));
  terminal.type("\x03");
  EXPECT_TRUE(listener.waitForOutput("INT"));
  ::kill(ids.command, SIGCONT);
  ::kill(ids.command, SIGTERM);
  EXPECT_THAT(listener.wait().out, EndsWith("ready\nINT\nTERM\n"));
}

TEST_F(ProgramUnderCapture, LearnsThatTheTerminalIsGone) {
  Terminal terminal;
  Process listener(command(terminal.wrap(kListener)));
  const Ids ids = idsOf(listener);
  terminal.hangUp();
  EXPECT_TRUE(listener.waitForOutput("HUP"));
  ::kill(ids.command, SIGTERM);
  EXPECT_EQ(listener.wait().status, 9);
}

}  // namespace
}  // namespace vkreel::test
