// Times one scene on the first Vulkan device, or the memory that bounds them all, and prints one JSON object.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <fstream>
#include <functional>
#include <thread>

#include "tests/bench/scenes/stage.h"

namespace vkreel::programs {
namespace {

struct Times {
  double milliseconds;
  double cpuMilliseconds;  // of all threads
};

// The median and the mean, over three frames or as many more as fit in `seconds`.
Times timeFrames(double seconds, const std::function<void()>& drawFrame) {
  using Clock = std::chrono::steady_clock;
  drawFrame();                   // compiles, and touches the memory
  std::fputs("mark\n", stderr);  // as in spans.cpp
  std::vector<double> times;
  const std::clock_t cpuStart = std::clock();
  for (double total = 0; total < seconds || times.size() < 3; total += times.back()) {
    const Clock::time_point start = Clock::now();
    drawFrame();
    times.push_back(std::chrono::duration<double>(Clock::now() - start).count());
  }
  std::fputs("mark\n", stderr);
  std::ranges::sort(times);
  return {times[times.size() / 2] * 1e3, double(std::clock() - cpuStart) * 1e3 / CLOCKS_PER_SEC / double(times.size())};
}

void savePicture(std::span<const uint32_t> pixels, const char* path) {
  std::string bytes =
      "P6\n" + std::to_string(kPictureExtent.width) + " " + std::to_string(kPictureExtent.height) + "\n255\n";
  for (const uint32_t pixel : pixels) {
    for (const int shift : {16, 8, 0}) bytes.push_back(static_cast<char>(pixel >> shift));
  }
  require(!(std::ofstream(path, std::ios::binary) << bytes).flush().fail(), "to write the picture");
}

// Each thread sets its share of as many bytes as a picture has. They stay in whatever cache a driver's picture would.
Times timeSettingPicture(double seconds, uint32_t threadCount) {
  constexpr int kPictures = 100;  // so that starting the threads does not count
  const size_t share = size_t{kPictureExtent.width} * kPictureExtent.height * kWordBytes / threadCount;
  std::vector<std::vector<char>> shares(threadCount, std::vector<char>(share));
  void* (*volatile set)(void*, int, size_t) = std::memset;
  const auto setAll = [&] {
    std::vector<std::jthread> threads;
    threads.reserve(threadCount);
    for (std::vector<char>& bytes : shares) {
      threads.emplace_back([&] {
        for (int picture = 0; picture < kPictures; ++picture) set(bytes.data(), picture, share);
      });
    }
  };
  const Times all = timeFrames(seconds, setAll);
  return {all.milliseconds / kPictures, all.cpuMilliseconds / kPictures};
}

int report(const Times& times) {
  std::printf("{\"millisecondsPerFrame\": %f, \"cpuMillisecondsPerFrame\": %f}\n", times.milliseconds,
              times.cpuMilliseconds);
  return 0;
}

int runScene(std::span<char*> words) {
  const std::string_view name = words.size() == 3 ? words[0] : "";
  if (name == "memset" && std::atoi(words[2]) > 0)
    return report(timeSettingPicture(std::atof(words[1]), std::atoi(words[2])));
  const auto scene = std::ranges::find(allScenes(), name, &Scene::name);
  if (scene == allScenes().end()) {
    std::fputs(
        "usage: vkreel_bench_scenes memset SECONDS THREADS\n"
        "       vkreel_bench_scenes SCENE SECONDS PICTURE.ppm\nscenes:",
        stderr);
    for (const Scene& each : allScenes()) std::fprintf(stderr, " %s", std::string(each.name).c_str());
    std::fputs("\n", stderr);
    return 2;
  }
  Stage stage(*scene);
  const Times times = timeFrames(std::atof(words[1]), [&] { stage.drawFrame(); });
  savePicture(stage.pixels(), words[2]);
  return report(times);
}

}  // namespace
}  // namespace vkreel::programs

int main(int argc, char** argv) { return vkreel::programs::runScene(std::span(argv, argc).subspan(1)); }
