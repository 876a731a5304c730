#include "replayer/suite/plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "format/error.h"

namespace vkreel::suite {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kBaselineExtension = ".baseline";
constexpr std::string_view kConfigName = "vkreel-test.ini";

// Adds the names of the traces that the entries with this extension are, or belong to.
void findBelow(const fs::path& folder, const fs::path& below, std::string_view extension,
               std::set<std::string>& names) {
  std::error_code error;
  const fs::directory_iterator entries(folder, error);
  if (error) throw Error(fmt::format("cannot list the folder {}: {}", folder.string(), error.message()));
  for (const fs::directory_entry& entry : entries) {
    const fs::path name = entry.path().filename();
    if (name.string().starts_with('.')) continue;
    if (name.extension() == extension) {
      names.insert((below / name).replace_extension(kTraceExtension));
    } else if (name.extension() != kBaselineExtension && entry.is_directory()) {
      findBelow(entry.path(), below / name, extension, names);
    }
  }
}

std::vector<std::string> findNames(const fs::path& folder, const fs::path& baselineFolder) {
  std::set<std::string> names;
  findBelow(folder, {}, kTraceExtension, names);
  if (fs::exists(baselineFolder)) findBelow(baselineFolder, {}, kBaselineExtension, names);
  return {names.begin(), names.end()};
}

Config readConfig(const Options& options, std::span<const std::string> names) {
  if (!options.configPath.empty()) return {options.configPath, names};
  const fs::path path = fs::path(options.folder) / kConfigName;
  return fs::exists(fs::symlink_status(path)) ? Config(path, names) : Config();
}

void keepOnly(std::vector<std::string>& names, std::span<const std::string> patterns) {
  for (const std::string& pattern : patterns) {
    if (std::ranges::none_of(names, [&](const std::string& name) { return matches(pattern, name); }))
      throw Error(fmt::format("--only {} names no trace of the suite", pattern));
  }
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::none_of(patterns, [&](const std::string& pattern) { return matches(pattern, name); });
  });
}

// Without the paths, which may differ between the machines of one run.
std::string describe(const Case& each) {
  std::error_code missing;
  const Settings& settings = each.settings;
  const FrameRange frames = settings.frames.value_or(FrameRange());
  return fmt::format("{}/{} {} {}-{} {} {}\n", each.name, fs::file_size(each.trace, missing), settings.tolerance.text(),
                     frames.first, frames.last, settings.medianBudgetMs.value_or(-1),
                     settings.worstBudgetMs.value_or(-1));
}

}  // namespace

Plan makePlan(const Options& options) {
  if (const fs::path given = options.folder; given.extension() == kTraceExtension && fs::is_regular_file(given)) {
    throw Error(fmt::format("{} is a trace, not a folder; give its folder, with --only {}", given.string(),
                            given.filename().string()));
  }
  const fs::path baselineFolder = options.baselineFolder.empty() ? options.folder : options.baselineFolder;
  std::vector<std::string> names = findNames(options.folder, baselineFolder);
  // That there are no traces is the cause to tell, and not that no section names one.
  const Config config = names.empty() ? Config() : readConfig(options, names);
  if (!options.only.empty()) keepOnly(names, options.only);

  Plan plan{.total = names.size()};
  std::string description = fmt::format("{} {}\n", options.device, options.updates);
  for (size_t i = 0; i < names.size(); ++i) {
    Case each{names[i], fs::path(options.folder) / names[i],
              (baselineFolder / names[i]).replace_extension(kBaselineExtension), config.settingsOf(names[i])};
    each.settings.overrideWith(options.overrides);
    description += describe(each);
    if (options.shard.holds(i)) plan.cases.push_back(std::move(each));
  }
  plan.fingerprint = fmt::format("{:016x}", XXH64(description.data(), description.size(), 0));
  return plan;
}

}  // namespace vkreel::suite
