// Small pictures of what a trace presents, from a replay of their own.
#pragma once

#include "softdevice/observer.h"

namespace vkreel::analysis {

class ObservedReplay;

class Thumbnails {
 public:
  // Throws Error, as does next().
  explicit Thumbnails(const std::string& path);
  ~Thumbnails();

  // Plays on to the end of that frame. The picture is at least `height` high; there is none if nothing was presented.
  std::optional<observer::Texels> next(uint64_t frame, uint32_t height);
  // From any thread.
  void cancel();

 private:
  std::unique_ptr<ObservedReplay> replay_;
};

}  // namespace vkreel::analysis
