// Plays a whole trace on a thread of its own, and gives way whenever the document is busy.
#pragma once

#include <QImage>

#include "inspector_gui/document/document.h"
#include "replayer/analysis/thumbnails.h"

namespace vkreel::inspector {

class ThumbnailSource : QObject {
 public:
  // `deliver` runs on the window's thread. A long trace has a thumbnail only for every so many frames.
  ThumbnailSource(const Document& document, int height, std::function<void(uint64_t frame, const QImage&)> deliver);
  ~ThumbnailSource() override;

 private:
  void run(const std::stop_token& stop, const std::string& path, FrameRange frames);

  const Document& document_;
  int height_;
  std::function<void(uint64_t, const QImage&)> deliver_;
  std::jthread thread_;
};

}  // namespace vkreel::inspector
