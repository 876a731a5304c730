#include "replayer/requirements/verdict.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/registry/chain.h"
#include "replayer/requirements/pruner.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::requirements {
namespace {

std::string shown(std::string_view name) {
  return isVersion(name) ? std::string("Vulkan 1.") + name.back() : std::string(name);
}

// One line for each format is enough.
void addFormatLacks(std::vector<std::string>& lacks, const Survey& survey, const Pruner& pruner, const Offer& offer) {
  std::map<VkFormat, std::string> byFormat;
  const auto add = [&](VkFormat format, const std::string& lack) {
    if (!lack.empty()) byFormat.try_emplace(format, lack);
  };
  for (auto [kind, info] : survey.images) {
    pruner.pruneAll(typeOf(kTypeId<VkImageCreateInfo>), &info);
    add(info.format, offer.lackOf(info));
  }
  for (const auto& [format, features] : survey.bufferFormats) add(format, offer.lackOf(format, features));
  for (auto& [format, lack] : byFormat) lacks.push_back(std::move(lack));
}

}  // namespace

Verdict::Verdict(const Survey& survey, const Names& enabled, const Offer& offer, bool isCapturingDriver) {
  Names missing;
  for (const Need need : survey.needs) {
    if (need.starts_with('?')) continue;
    const std::vector<std::string_view> all = alternativesOf(need);
    std::vector<std::string_view> own = all;
    std::erase_if(own, [&](std::string_view name) {
      return !enabled.contains(name) && (isCapturingDriver || !Offer::isProperty(name));
    });
    const auto isOffered = [&](std::string_view name) { return offer.names().contains(name); };
    if (own.empty() || std::ranges::any_of(own, isOffered) || std::ranges::any_of(all, isDispensable)) continue;
    if (const auto other = std::ranges::find_if(all, isOffered); other != all.end()) {
      substitutes.emplace(*other);
    } else {
      // A version says least about what is used.
      missing.insert(shown(*std::ranges::min_element(own.size() == 1 && isVersion(own[0]) ? all : own, {}, isVersion)));
    }
  }
  if (!missing.empty()) lacks.push_back(fmt::format("lacks {}", fmt::join(missing, ", ")));
  if (!isCapturingDriver) addFormatLacks(lacks, survey, Pruner(enabled, offer.names()), offer);
  std::ranges::set_intersection(survey.untold(), lacking(enabled, offer), std::back_inserter(untold));
}

Names Verdict::lacking(const Names& enabled, const Offer& offer) {
  Names names = enabled;
  std::erase_if(names, [&](const std::string& name) { return offer.names().contains(name) || isDispensable(name); });
  return names;
}

}  // namespace vkreel::requirements
