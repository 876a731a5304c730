// Makes a trace's calls, and can pause after any frame.
#pragma once

#include <chrono>

#include "format/codec/flat_decoder.h"
#include "replayer/playback/read_ahead.h"
#include "replayer/playback/restorer.h"
#include "replayer/playback/step.h"

namespace vkreel::playback {

// All throw Error, after which the player can only be destroyed.
class Player {
 public:
  Player(TraceReader& reader, const ReplayOptions& options, Listener* listener = nullptr);
  ~Player();

  // Stops after that frame, or where the trace or the options' range ends. A snapshot stands for the frames before it.
  void playThrough(uint64_t frame);
  // Stops just before that call.
  void playUpToCall(uint64_t call);
  Session& session() { return session_; }
  uint64_t framesPlayed() const { return framesPlayed_; }
  // Waits for the submitted work, other than what needs a later call.
  void settle();
  // Lets all work run to its end.
  ReplayResult finish();
  // After finish(), if the options have several rounds: goes back to the start of the trace.
  void rewind();

 private:
  using Clock = std::chrono::steady_clock;

  void placingErrors(const std::function<void()>& work);
  [[noreturn]] void failAfterSaving(const std::string& message);
  void play(Batch::Item& item);
  void playFlatCalls(Batch::Item& item);
  void playCall(const DecodedCall& call, const TracePosition& position, std::span<const Site> sites);
  void passOverFailure(const Command& command, const void* arguments);
  void playRestore(const Batch::Item& item);
  void finishRestoring();
  void playWrite(Batch::Write& write);
  void catchUp(Device& device);
  void endSnapshot(uint64_t firstFrame);
  void endFrame(uint64_t frame);

  TraceReader& reader_;
  const uint64_t lastFrame_;
  const Hooks hooks_;
  ReplayResult result_;
  Report report_;
  Session session_;
  std::optional<Restorer> restorer_;  // during a run of a snapshot's pieces
  std::unique_ptr<ReadAhead> input_;
  FlatDecoder flatDecoder_;
  ByteBuffer scratch_;
  uint64_t stopCall_ = UINT64_MAX;
  Batch* batch_ = nullptr;
  size_t played_ = 0;  // items of that batch
  uint64_t framesPlayed_ = 0;
  bool isInSnapshot_ = reader_.header().hasSnapshot;  // which comes before even frame 1
  Clock::time_point start_ = Clock::now();
  Clock::time_point frameStart_ = start_;
};

}  // namespace vkreel::playback
