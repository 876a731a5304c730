#include "replayer/suite/trace_check.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/compare/median.h"
#include "replayer/compare/png_reader.h"
#include "replayer/playback/devices.h"
#include "replayer/system/files.h"
#include "replayer/text/text.h"

namespace vkreel::suite {
namespace {

namespace fs = std::filesystem;

using compare::Measures;

constexpr std::string_view kBadBaseline = "bad-baseline";

bool isBeyondTolerance(const Difference& difference) { return !difference.measures.isWithinTolerance(); }

// There must be a picture.
FrameRange framesOf(const PictureNames& pictures) {
  return {frameOf(*pictures.begin()).value_or(0), frameOf(*pictures.rbegin()).value_or(0)};
}

// A pattern that matches this name alone, and cannot be taken for a flag.
std::string patternFor(std::string_view name) {
  std::string pattern = name.starts_with('-') ? "\\" : "";
  for (const char c : name) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

}  // namespace

TraceCheck::TraceCheck(const Case& each, const Options& options, const fs::path& scratch, const std::atomic<bool>& stop)
    : case_(each),
      options_(options),
      stop_(stop),
      screenshots_(scratch / "screenshots"),
      result_{.name = each.name, .evidence = scratch / "evidence"} {}

void TraceCheck::checkPictures() {
  try {
    if (openBaseline() && takePictures()) options_.updates ? update() : judge();
  } catch (const Stopped&) {
    throw;
  } catch (const std::exception& problem) {
    fail("error", problem.what());
  }
  std::error_code ignored;
  fs::remove_all(screenshots_, ignored);
}

bool TraceCheck::openBaseline() {
  if (!fs::exists(fs::symlink_status(case_.trace))) {
    fail("missing-trace", fmt::format("the trace is missing; restore it, or remove {}", case_.baseline.string()));
    return false;
  }
  try {
    baseline_ = readManifest(case_.baseline);
    result_.baselineDevice = baseline_->device;
  } catch (const NewerBaseline& problem) {
    fail(kBadBaseline, problem.what());
  } catch (const Error& problem) {
    if (options_.updates) return true;
    fs::exists(case_.baseline) ? fail(kBadBaseline, problem.what())
                               : fail("missing-baseline", "there is no baseline " + case_.baseline.string());
    suggestUpdate();
  }
  return !result_.isFailed();
}

std::optional<ChildReplay> TraceCheck::replay(const fs::path& screenshots) {
  ChildReplay child = replayInChild(case_, options_.device, screenshots, stop_);
  result_.seconds += child.seconds;
  if (!child.failure) return child;
  result_.failures.push_back(*child.failure);
  suggest(replayWords(case_, options_.device));
  return std::nullopt;
}

bool TraceCheck::takePictures() {
  const std::optional<ChildReplay> child = replay(screenshots_);
  if (!child) return false;
  result_.device = child->device;
  result_.warnings = child->warnings;
  presented_ = picturesIn(screenshots_);
  result_.pictures = presented_.size();
  if (!presented_.empty()) return true;
  fail("nothing-presented", "the trace presents nothing, so there is no picture to compare");
  suggest({"info", unlikeOption(case_.trace)});
  return false;
}

// Notes the kind of failure that the picture would be.
Measures TraceCheck::measurePicture(const std::string& name) {
  const fs::path expected = case_.baseline / name;
  const fs::path actual = screenshots_ / name;
  std::string_view& kind = kinds_[name] = "frames";
  if (!presented_.contains(name)) return {"it is in the baseline, but was not presented"};
  if (!baseline_ || !baseline_->pictures.contains(name)) return {"it was presented, but is not in the baseline"};
  compare::Picture before;
  try {
    // Equal pixels give equal files, so most need no decoding. But regions might leave no pixel to compare.
    if (result_.tolerance.ignored.empty() && readFile(expected) == readFile(actual)) return {};
    before = compare::readPng(expected);
  } catch (const Error& problem) {
    kind = kBadBaseline;
    return {problem.what()};
  }
  const compare::Picture now = compare::readPng(actual);
  kind = before.width == now.width && before.height == now.height ? "pixels" : "size";
  return compare::measure(before, now, result_.tolerance);
}

void TraceCheck::comparePictures(const FrameRange& frames) {
  PictureNames names = presented_;
  if (baseline_) names.insert(baseline_->pictures.begin(), baseline_->pictures.end());
  for (const std::string& name : names) {
    if (stop_) throw Stopped();
    if (!frames.contains(frameOf(name).value_or(0))) continue;
    const Measures measures = measurePicture(name);
    if (!measures.isWithinTolerance() || measures.greatest > 0) result_.differences.push_back({name, measures});
  }
  keepEvidence();
}

// The first picture that fails, and the one that is furthest off. A long trace may differ in thousands.
void TraceCheck::keepEvidence() const {
  const std::vector<Difference>& differences = result_.differences;
  const auto rank = [](const Difference& each) {
    return std::tuple(each.measures.isWithinTolerance(), each.measures.pixels == 0, each.measures.psnr);
  };
  for (const auto kept :
       {std::ranges::find_if(differences, isBeyondTolerance), std::ranges::min_element(differences, {}, rank)}) {
    if (kept == differences.end()) continue;
    const std::array sources = {case_.baseline, screenshots_};
    for (size_t side = 0; side < kSides.size(); ++side) {
      const fs::path source = sources[side] / kept->picture;
      const fs::path copy = result_.evidence / kSides[side] / kept->picture;
      if (!fs::is_regular_file(source) || (side == 0 && kinds_.at(kept->picture) == kBadBaseline)) continue;
      createFolder(copy.parent_path());
      fs::copy_file(source, copy, fs::copy_options::skip_existing);
    }
  }
}

// No two captures by a hotkey start at the same frame. As for `diff`, they are then compared from their first frames.
void TraceCheck::lineUpWithBaseline() {
  if (!baseline_ || baseline_->pictures.empty() || case_.settings.frames) return;
  const FrameRange then = framesOf(baseline_->pictures);
  const FrameRange now = framesOf(presented_);
  if (then.first == 1 || now.first == 1 || now.within(then.first, then.last).count() != 0) return;
  const fs::path linedUp = screenshots_.string() + "-lined-up";
  createFolder(linedUp);
  for (const std::string& name : presented_)
    fs::rename(screenshots_ / name, linedUp / renumbered(name, frameOf(name).value_or(0) - now.first + then.first));
  fs::remove_all(std::exchange(screenshots_, linedUp));
  presented_ = picturesIn(screenshots_);
  framesAhead_ = now.first - then.first;
  result_.warnings.push_back(fmt::format("the baseline has {} and the trace {}, so they are lined up from their first",
                                         then.text(), now.text()));
}

void TraceCheck::judge() {
  lineUpWithBaseline();
  const compare::Tolerance& given = case_.settings.tolerance;
  result_.tolerance = isOurs(result_.device) ? given : given.orUsual();
  comparePictures(case_.settings.frames.value_or(FrameRange()));

  // Each kind of failure is told once, by its first picture.
  std::map<std::string_view, uint64_t> counts;
  std::vector<const Difference*> firsts;
  for (const Difference& each : result_.differences) {
    if (isBeyondTolerance(each) && counts[kinds_.at(each.picture)]++ == 0) firsts.push_back(&each);
  }
  for (const Difference* first : firsts) {
    const std::string_view kind = kinds_.at(first->picture);
    std::string message = first->picture + ": " + first->measures.text();
    if (first->measures.pixels > 0) message += " (tolerance: " + result_.tolerance.text() + ")";
    if (counts[kind] > 1) message += fmt::format("; the first of {} such pictures", counts[kind]);
    fail(kind, message);
  }
  const auto shown = std::ranges::find_if(firsts, [&](const Difference* each) { return each->measures.pixels > 0; });
  if (shown != firsts.end()) suggestLooking((*shown)->picture);
  if (!firsts.empty()) suggestUpdate();
}

void TraceCheck::update() {
  const Manifest manifest = {result_.device, presented_};
  if (baseline_) {
    comparePictures({});
    if (result_.differences.empty() && manifest == *baseline_) return;
    // A file with the right pixels is kept, however it is compressed, so that version control sees no change in it.
    PictureNames equal = presented_;
    for (const Difference& difference : result_.differences) equal.erase(difference.picture);
    for (const std::string& name : equal) writeFile(screenshots_ / name, readFile(case_.baseline / name));
  }
  replaceBaseline(case_.baseline, manifest, screenshots_);
  result_.isReplaced = true;
}

bool TraceCheck::needsTiming() const {
  return !options_.updates && result_.pictures > 0 && (case_.settings.medianBudgetMs || case_.settings.worstBudgetMs);
}

void TraceCheck::checkBudgets() {
  const std::optional<ChildReplay> child = replay({});
  if (!child) return;
  const std::vector<double>& times = child->frameTimesMs;
  if (times.empty()) return fail("budget", "the replay timed no frame");
  const auto worst = std::ranges::max_element(times);
  const double middle = compare::median(times);
  result_.medianFrameMs = middle;
  result_.worstFrameMs = *worst;
  const Settings& settings = case_.settings;
  const size_t failuresBefore = result_.failures.size();
  if (const auto budget = settings.medianBudgetMs; budget && middle > *budget)
    fail("budget", fmt::format("the median frame takes {:.2f} ms, and its budget is {} ms", middle, *budget));
  if (const auto budget = settings.worstBudgetMs; budget && *worst > *budget) {
    const uint64_t frame = child->firstFrame + (worst - times.begin());
    fail("budget",
         fmt::format("frame {} takes {:.2f} ms, and the budget for the worst is {} ms", frame, *worst, *budget));
  }
  if (result_.failures.size() == failuresBefore) return;
  std::vector<std::string> words = replayWords(case_, options_.device);
  words.emplace_back("--json");
  suggest(words);
}

void TraceCheck::fail(std::string_view kind, std::string message) {
  result_.failures.push_back({std::string(kind), std::move(message)});
}

void TraceCheck::suggest(const std::vector<std::string>& words) {
  std::string& command = result_.commands.emplace_back("vkreel");
  for (const std::string& word : words) command += ' ' + shellQuoted(word);
}

void TraceCheck::suggestUpdate() {
  std::vector<std::string> words = {"test", unlikeOption(options_.folder), "--update", "--only",
                                    patternFor(case_.name)};
  if (options_.device != Options().device) words.insert(words.end(), {"--device", options_.device});
  if (!options_.baselineFolder.empty())
    words.insert(words.end(), {"--baselines", unlikeOption(options_.baselineFolder)});
  if (!options_.configPath.empty()) words.insert(words.end(), {"--config", unlikeOption(options_.configPath)});
  suggest(words);
}

// A diff needs two drivers: the baseline's and this one, or else the software device as a second opinion.
void TraceCheck::suggestLooking(const std::string& picture) {
  const std::string frame = fmt::to_string(frameOf(picture).value_or(1) + framesAhead_);
  const std::string& before = result_.baselineDevice;
  const bool isOtherDriver = !isOurs(before) && before != result_.device;
  if (isOtherDriver || !isOurs(result_.device)) {
    suggest({"diff", unlikeOption(case_.trace), "--device", isOtherDriver ? before : "soft", "--device-b",
             options_.device, "--frames", frame});
  }
  suggest({"inspect", unlikeOption(case_.trace), "--frame", frame});
}

}  // namespace vkreel::suite
