// A replay on the software device that can record one frame, and stay there.
#pragma once

#include <list>

#include "replayer/analysis/objects.h"
#include "replayer/playback/player.h"

namespace vkreel::analysis {

// The tag of an event that stands for a call.
struct CallNote {
  enum Role : uint8_t { kCommand, kSubmit, kBeginBuffer, kEndBuffer, kBeginLabel, kEndLabel, kInsertLabel };

  Role role = kCommand;
  TracePosition position;
  std::string text;  // of a label, or the name of a queue or command buffer
};

struct ObservedDevice {
  playback::Device& device;
  observer::Device& observer;
  Objects objects;
  std::unique_ptr<playback::Device> retired;  // if the program destroyed it within the frame
};

struct Presentation {
  ObservedDevice* device = nullptr;
  observer::Image image;
  VkImage handle = VK_NULL_HANDLE;
  uint64_t call = 0;
};

// After an Error it can only be destroyed.
class ObservedReplay final : playback::Listener {
 public:
  // Without `marksCalls`, no frame can be recorded.
  ObservedReplay(const std::string& path, ReplayOptions options, bool marksCalls);
  ObservedReplay(const ObservedReplay&) = delete;
  ObservedReplay& operator=(const ObservedReplay&) = delete;
  ~ObservedReplay();

  uint64_t framesPlayed() const { return player_->framesPlayed(); }
  // Each plays up to the end of a frame that has not begun yet, and waits for its work.
  void playThrough(uint64_t frame);
  void record(uint64_t frame);

  std::list<ObservedDevice>& devices() { return devices_; }
  const std::vector<Presentation>& presented() const { return presented_; }  // by the last frame
  // From any thread.
  void cancel();
  bool isCancelled() const { return isCancelled_; }

 private:
  void beforeCall(const playback::Step& step, const TracePosition& position) override;
  void afterCall(const playback::Step& step, const TracePosition& position) override;
  void created(playback::Device& device) override;
  void retire(std::unique_ptr<playback::Device> device) override;
  void presenting(playback::Device& device, const PresentedImage& image) override;

  ObservedDevice& find(const playback::Device& device);
  void noteObjects(ObservedDevice& observed, const playback::Step& step) const;
  void mark(ObservedDevice& observed, const playback::Step& step, const TracePosition& position) const;
  void play(uint64_t frame);
  void leaveFrame(bool recordsNext);

  ReplayOptions options_;
  bool marksCalls_;
  TraceReader reader_;
  std::unique_ptr<playback::Player> player_;
  std::mutex mutex_;  // for changes to the list, against cancel()
  std::list<ObservedDevice> devices_;
  std::vector<Presentation> presented_;
  TracePosition position_;
  bool isRecording_ = false;
  std::atomic<bool> isCancelled_ = false;
};

}  // namespace vkreel::analysis
