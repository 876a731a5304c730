#include "replayer/playback/fitness.h"

#include <algorithm>
#include <filesystem>

#include "replayer/playback/instance.h"
#include "replayer/requirements/verdict.h"

namespace vkreel {
namespace {

using requirements::Survey;

void judge(DeviceFitness& fitness, const Survey& survey, std::span<const CapturedDevice> capturing) {
  const DeviceInfo& device = fitness.device;
  if (device.apiVersion < VK_API_VERSION_1_1) throw Error("it lacks Vulkan 1.1");
  auto application = blank<VkApplicationInfo>();
  application.apiVersion = survey.apiVersion;
  auto info = blank<VkInstanceCreateInfo>();
  info.pApplicationInfo = &application;
  const ReplayOptions options{.device = std::to_string(device.index)};
  playback::Report report(options);
  const playback::Instance instance(info, options, report);

  const bool isCapturing = std::ranges::any_of(
      capturing, [&](const CapturedDevice& other) { return DriverIdentity::of(other) == DriverIdentity::of(device); });
  const requirements::Offer offer(instance.vk, instance.physical, instance.apiVersion);
  requirements::Verdict verdict(survey, survey.enabled, offer, isCapturing);
  for (const std::string& lack : verdict.lacks) fitness.obstacles.push_back("it " + lack);
  if (!isCapturing) std::ranges::copy(survey.driverData, std::back_inserter(fitness.obstacles));
  fitness.untold = std::move(verdict.untold);
}

}  // namespace

std::vector<DeviceFitness> judgeDevices(const Survey& survey, std::span<const CapturedDevice> capturing) {
  std::vector<DeviceFitness> all;
  try {
    for (const DeviceInfo& device : listDevices()) all.push_back({device});
  } catch (const Error&) {
    return {};
  }
  for (DeviceFitness& fitness : all) {
    try {
      judge(fitness, survey, capturing);
    } catch (const Error& problem) {
      fitness.obstacles.emplace_back(problem.what());
    }
    std::ranges::copy(survey.refusals, std::back_inserter(fitness.obstacles));
    if (!survey.problem.empty()) fitness.obstacles.push_back(survey.problem);
  }
  return all;
}

std::shared_ptr<const Survey> surveyOf(const std::string& tracePath, uint64_t lastFrame) {
  static std::mutex mutex;
  static std::tuple<std::string, uint64_t, uintmax_t, std::filesystem::file_time_type> latestKey;
  static std::shared_ptr<const Survey> latest;
  const std::tuple key(tracePath, lastFrame, std::filesystem::file_size(tracePath),
                       std::filesystem::last_write_time(tracePath));
  const std::scoped_lock lock(mutex);
  if (!latest || key != latestKey) {
    TraceReader reader(tracePath);
    latest = std::make_shared<const Survey>(Survey::of(reader, lastFrame));
    latestKey = key;
  }
  return latest;
}

}  // namespace vkreel
