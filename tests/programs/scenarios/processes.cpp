// How processes start, multiply and end.
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/quirks_layer/quirks.h"

static thread_local bool interruptsNextWrite = false;

// Takes the place of the C library's for the whole process.
extern "C" [[gnu::visibility("default")]] ssize_t pwrite64(int file, const void* bytes, size_t size, off64_t offset) {
  if (std::exchange(interruptsNextWrite, false)) std::raise(SIGUSR1);
  return syscall(SYS_pwrite64, file, bytes, size, offset);
}

namespace vkreel::programs {
namespace {

const pid_t kFirstProcess = getpid();

void showFrames(Screen& screen, uint32_t firstSeed) {
  for (uint32_t seed = firstSeed; seed < firstSeed + 3; ++seed) screen.showNoise(seed);
}

void playAlone(uint32_t firstSeed) {
  const Gpu gpu;
  Screen screen(gpu);
  showFrames(screen, firstSeed);
}

// Presents, prints how many submits the driver will have seen after one more, makes that one, and calls `die`.
void submitAndDie(const char* quirk, void (*die)()) {
  prctl(PR_SET_DUMPABLE, 0);  // no core file
  const Gpu gpu({.quirk = quirk});
  Screen screen(gpu);
  showFrames(screen, 1);
  reportCount(gpu.submitCount() + 1);
  const Submission last(gpu, [&](VkCommandBuffer commands) {
    vkCmdFillBuffer(commands, screen.sheet(), 0, VK_WHOLE_SIZE, quirks::kFatalFill);
  });
  die();
}

void killSelf() { std::raise(SIGKILL); }

void waitToBeKilled() {
  std::puts("waiting");
  for (;;) pause();
}

void exitWhileRecording() {
  const Gpu gpu;
  Screen screen(gpu);
  std::atomic<uint32_t> recordings = 0;
  std::thread([&] {
    for (;; ++recordings) {
      const CommandBuffer unused(gpu, [](VkCommandBuffer commands) {
        for (int call = 0; call < 1000; ++call) vkCmdSetLineWidth(commands, 1);
      });
    }
  }).detach();
  showFrames(screen, 1);
  while (recordings < 3) std::this_thread::yield();
  std::exit(0);  // runs the destructors of statics, and not those of this function's objects
}

// Under capture, the signal comes in the middle of the layer's write to the trace.
void exitInSignalHandler() {
  const Gpu gpu;
  Screen screen(gpu);
  showFrames(screen, 1);
  std::signal(SIGUSR1, [](int signal) { std::exit(signal); });
  interruptsNextWrite = true;
  run(gpu, barrier);
}

// The process ends only if no other thread is left.
void endLastThread() {
  playAlone(1);
  pthread_exit(nullptr);
}

pid_t forkChild(const std::function<void()>& work) {
  const pid_t child = fork();
  require(child >= 0, "fork to work");
  if (child != 0) return child;
  work();
  std::exit(0);
}

void join(pid_t child) {
  int status = 0;
  require(waitpid(child, &status, 0) == child && status == 0, "the child to succeed");
}

pid_t launch(const char* scenario) {
  return forkChild([scenario] {
    execl("/proc/self/exe", "vkreel_scenarios", scenario, nullptr);
    require(false, "exec to work");
  });
}

void launchInTurn() {
  join(launch("processes.first_child"));
  join(launch("processes.second_child"));
}

void launchAtOnce() {
  const pid_t first = launch("processes.first_child");
  join(launch("processes.second_child"));
  join(first);
}

// The parent goes on writing to memory that it mapped before the fork.
void forkBetweenFrames(const std::function<void()>& childWork) {
  // When a child exits, Mesa would join the threads of the parent's shader cache, which the child does not have.
  setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
  const Gpu gpu;
  Screen screen(gpu);
  Buffer buffer(gpu, kDeviceReads, noise(1));
  screen.show(noise(1), buffer);
  store(buffer.words(), noise(2));
  join(forkChild(childWork));
  screen.show(noise(2), buffer);
  store(buffer.words(), noise(3));
  screen.show(noise(3), buffer);
}

void probeInstance() { const Instance probe; }

// The loader unloads layers along with the last instance.
void probeThenPlay() {
  probeInstance();
  playAlone(1);
}

void probeDeviceThenPlay() {
  {
    const Gpu probe;
  }
  playAlone(1);
}

// The first device goes away while the second plays on.
void useTwoDevices(bool shareInstance) {
  const auto instance = std::make_shared<Instance>();
  const Gpu second(shareInstance ? instance : std::make_shared<Instance>(), {});
  Screen secondScreen(second);
  Buffer secondBuffer(second, kDeviceReads);
  {
    const Gpu first(instance, {});
    Screen firstScreen(first);
    Buffer firstBuffer(first, kDeviceReads);
    for (uint32_t seed = 0; seed < 6; seed += 2) {
      store(firstBuffer.words(), noise(seed));
      store(secondBuffer.words(), noise(seed + 1));
      firstScreen.show(noise(seed), firstBuffer);
      secondScreen.show(noise(seed + 1), secondBuffer);
    }
  }
  showFrames(secondScreen, 10);
}

// Writes 128 MiB that do not compress, and never holds more than one of them.
void streamNoise() {
  constexpr uint32_t kWords = (1 << 20) / kWordBytes;
  const Gpu gpu;
  Screen screen(gpu);
  Buffer buffer(gpu, kDeviceReads, kWords * kWordBytes);
  for (uint32_t frame = 0; frame < 128; ++frame) {
    const Words content = noise(frame, kWords);
    store(buffer.words(), content);
    screen.show({content.end() - kSheetWords, content.end()}, buffer, (kWords - kSheetWords) * kWordBytes);
  }
}

const Scenarios kProcesses("processes", {{"first_child", [] { playAlone(10); }},
                                         {"second_child", [] { playAlone(20); }},
                                         {"x1_kills_itself", [] { submitAndDie(nullptr, killSelf); }},
                                         {"x1_waits_to_be_killed", [] { submitAndDie(nullptr, waitToBeKilled); }},
                                         {"x1_aborts_in_submit", [] { submitAndDie(quirks::kAbortInSubmit, [] {}); }},
                                         {"x1_exits_while_recording", exitWhileRecording},
                                         {"x1_exits_in_signal_handler", exitInSignalHandler},
                                         {"x1_ends_last_thread", endLastThread},
                                         {"x2_launches_in_turn", launchInTurn},
                                         {"x2_launches_at_once", launchAtOnce},
                                         {"x2_forks_vulkan_child", [] { forkBetweenFrames([] { playAlone(20); }); }},
                                         {"x2_forks_idle_child", [] { forkBetweenFrames([] {}); }},
                                         {"x3_only_probes", probeInstance},
                                         {"x6_streams_noise", streamNoise}});
const Scenarios kDeviceScenarios("devices", {{"x3_probing_instance", probeThenPlay},
                                             {"x3_probing_device", probeDeviceThenPlay},
                                             {"x3_two_devices", [] { useTwoDevices(true); }},
                                             {"x3_two_instances", [] { useTwoDevices(false); }}});

}  // namespace
}  // namespace vkreel::programs

// In a forked child, all that the parent's other threads held would look leaked.
// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer asks by this name
extern "C" [[gnu::visibility("default")]] int __lsan_is_turned_off() {
  return getpid() != vkreel::programs::kFirstProcess;
}
