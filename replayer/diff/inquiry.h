// Follows a difference back from command to command, through two open frames.
#pragma once

#include "replayer/diff/culprit.h"
#include "replayer/diff/findings.h"

namespace vkreel::diff {

// A lead that goes back to before the frames, in terms that outlast their replays.
struct OldLead {
  // Whether the side has reached a frame that leaves the content as the lead found it.
  bool isReached(Side& side, size_t index) const;
  Lead reopen(Sides& sides) const;

  std::string name;
  Both<uint32_t> devices = {};
  Both<analysis::Objects::Range> ranges;
  uint32_t elementBytes = 1;
  std::vector<uint32_t> elements;
  Both<std::vector<uint8_t>> values;  // of those elements
  // The cause that it is to explain: one of a blame, or else of the difference itself.
  std::optional<size_t> blame;
  size_t cause = 0;
};

class Inquiry {
 public:
  Inquiry(Sides& sides, Difference& difference, bool wantsFigures)
      : sides_(sides), difference_(difference), wantsFigures_(wantsFigures) {}

  // The lead holds at the end of the frames. It adds blames, and gives the cause its origin.
  void follow(const Lead& lead, std::optional<size_t> blame, size_t cause);

  std::vector<OldLead> oldLeads;

 private:
  struct Target;

  void follow(const Lead& lead, size_t until, std::optional<size_t> blame, size_t cause);
  void postpone(const Lead& lead, const Culprit& culprit, std::optional<size_t> blame, size_t cause);
  size_t accuse(const Lead& lead, const Culprit& culprit);
  std::optional<Target> targetOf(const Step& step, const Lead& lead);
  void examineUnpaired(const Step& step, Blame& blame, Findings& findings);
  void examineDraws(const Step& step, const Both<analysis::DrawDetails>& draws, Findings& findings);
  void examineCommands(const Step& step, Findings& findings);
  void examineAttachments(const Target& target, const Culprit& culprit, Findings& findings);
  void seek(const Both<analysis::Instant>& instants);

  Sides& sides_;
  Difference& difference_;
  bool wantsFigures_;
  std::vector<Step> steps_;
  std::map<size_t, size_t> blameOfStep_;
  size_t leads_ = 0;
};

}  // namespace vkreel::diff
