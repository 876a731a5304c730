#include "replayer/check/findings.h"

#include <algorithm>
#include <set>

namespace vkreel::checking {

void Findings::add(Finding finding, int cause) {
  const auto [place, isNew] = places_.try_emplace(
      {finding.id, cause, finding.isFromLayer, finding.pipeline, finding.stage, finding.set, finding.binding},
      findings_.size());
  finding.lastFrame = finding.frame;
  if (isNew) return findings_.push_back(std::move(finding));
  Finding& first = findings_[place->second];
  ++first.count;
  first.lastFrame = finding.frame;
}

std::vector<Finding> Findings::list() const {
  std::set<std::pair<std::string_view, uint64_t>> ours;
  for (const Finding& finding : findings_) {
    if (!finding.isFromLayer) ours.emplace(finding.id, finding.call);
  }
  std::vector<Finding> result;
  std::ranges::copy_if(findings_, std::back_inserter(result), [&](const Finding& finding) {
    return !finding.isFromLayer || !ours.contains({finding.id, finding.call});
  });
  std::ranges::stable_sort(result, {}, &Finding::frame);
  return result;
}

}  // namespace vkreel::checking
