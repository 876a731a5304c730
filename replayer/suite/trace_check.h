#pragma once

#include "replayer/suite/baseline.h"
#include "replayer/suite/child_replay.h"

namespace vkreel::suite {

// One trace against its baseline. Whatever is wrong with either becomes a failure in the result; only Stopped is
// thrown.
class TraceCheck {
 public:
  // `scratch` is a folder for this trace alone, which need not exist yet. The result's evidence stays in it.
  TraceCheck(const Case& each, const Options& options, const std::filesystem::path& scratch,
             const std::atomic<bool>& stop);

  // Compares the pictures, or updates the baseline.
  void checkPictures();
  bool needsTiming() const;
  // Replays again, because saving screenshots would count as part of each frame's time.
  void checkBudgets();

  const TraceResult& result() const { return result_; }

 private:
  bool openBaseline();
  std::optional<ChildReplay> replay(const std::filesystem::path& screenshots);
  bool takePictures();
  void comparePictures(const FrameRange& frames);
  compare::Measures measurePicture(const std::string& name);
  void keepEvidence() const;
  void lineUpWithBaseline();
  void judge();
  void update();

  void fail(std::string_view kind, std::string message);
  void suggest(const std::vector<std::string>& words);
  void suggestUpdate();
  void suggestLooking(const std::string& picture);

  const Case& case_;
  const Options& options_;
  const std::atomic<bool>& stop_;
  std::filesystem::path screenshots_;
  std::optional<Manifest> baseline_;
  PictureNames presented_;
  uint64_t framesAhead_ = 0;                       // the trace's numbers less the baseline's, which may wrap around
  std::map<std::string, std::string_view> kinds_;  // of the failure that each picture is, or would be
  TraceResult result_;
};

}  // namespace vkreel::suite
