#include "replayer/diff/probe/child_replay.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "replayer/diff/probe/prober.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/playback/player.h"

namespace vkreel::diff::probe {
namespace {

enum Message : uint8_t { kShot, kWarning, kFailure };
constexpr int kPipeBytes = 1 << 20;

// Both ends are the same program, so one list of members serves for writing and for reading.
struct Pipe {
  void move(void* data, size_t size) const {
    if (size != 0 && (isWriting ? std::fwrite(data, size, 1, file) : std::fread(data, size, 1, file)) != 1)
      throw Broken();
  }
  template <class... Values>
  void operator()(Values&... values) const {
    (moveOne(values), ...);
  }
  template <class Value>
  void moveOne(Value& value) const {
    if constexpr (std::is_same_v<Value, Output>) {
      (*this)(value.name, value.format, value.width, value.height, value.isPresented, value.bytes, value.call,
              value.command, value.draws, value.earlier);
    } else if constexpr (std::is_scalar_v<Value>) {
      move(&value, sizeof value);
    } else {
      size_t count = value.size();
      moveOne(count);
      value.resize(count);
      if constexpr (std::is_scalar_v<typename Value::value_type>) {
        move(value.data(), count * sizeof value[0]);
      } else {
        for (auto& element : value) moveOne(element);
      }
    }
  }

  struct Broken {};
  std::FILE* file;
  bool isWriting;
};

void say(const Pipe& pipe, Message message, std::string text) {
  pipe(message, text);
  std::fflush(pipe.file);
}

// The end of the process tears the replay down.
void serve(const Pipe& pipe, const Options& options, size_t side, Request request) {
  TraceReader reader(options.traces[side]);
  request.readsPasses |= reader.index().totals.presents == 0;
  const ReplayOptions replay = {.device = offerDriversFor(options.devices[side]),
                                .frames = options.frames,
                                .makesReadable = request.readsPasses,
                                .onWarning = [&](const std::string& text) { say(pipe, kWarning, text); }};
  const FrameRange frames = options.frames.within(reader.firstFrame(), reader.lastFrame());
  Prober prober(std::move(request), frames);
  playback::Player player(reader, replay, &prober);
  for (uint64_t frame = frames.first; frame <= frames.last; ++frame) {
    try {
      player.playThrough(frame);
    } catch (const std::exception& error) {
      say(pipe, kFailure, error.what());
      break;
    }
    Shot shot = {frame, prober.take()};
    say(pipe, kShot, prober.device());
    pipe(shot.frame, shot.outputs);
    std::fflush(pipe.file);
  }
  ::_exit(0);
}

}  // namespace

ChildReplay::ChildReplay(const Options& options, size_t side, const Request& request)
    : trace_(options.traces[side]),
      device_(options.devices[side]),
      warn_([warn = options.onWarning, side](const std::string& text) {
        warn(fmt::format("{}: {}", kLetters[side], text));
      }) {
  int ends[2] = {};
  if (::pipe2(ends, O_CLOEXEC) != 0) fail(errorText(errno));
  ::fcntl(ends[0], F_SETPIPE_SZ, kPipeBytes);
  const File writeEnd(ends[1]);
  pipe_.reset(::fdopen(ends[0], "r"));
  process_.emplace([&] {
    const Pipe pipe = {::fdopen(writeEnd.descriptor(), "w"), true};
    try {
      try {
        serve(pipe, options, side, request);
      } catch (const std::exception& error) {
        say(pipe, kFailure, error.what());
      }
      return 0;
    } catch (const Pipe::Broken&) {
      return 1;
    }
  });
}

void ChildReplay::fail(const std::string& reason) const {
  throw Error(fmt::format("{} does not replay on {}: {}", trace_, device_, reason));
}

Shot ChildReplay::next() {
  const Pipe pipe = {pipe_.get(), false};
  try {
    while (true) {
      Message message = kShot;
      std::string text;
      pipe(message, text);
      if (message == kFailure) fail(text);
      if (message == kWarning) {
        warn_(text);
        continue;
      }
      if (!text.empty()) device_ = text;
      Shot shot;
      pipe(shot.frame, shot.outputs);
      return shot;
    }
  } catch (const Pipe::Broken&) {
    fail("its process crashed");
  }
}

}  // namespace vkreel::diff::probe
