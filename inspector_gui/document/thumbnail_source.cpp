#include "inspector_gui/document/thumbnail_source.h"

#include "inspector_gui/drawing/display.h"

namespace vkreel::inspector {
namespace {

constexpr uint64_t kMaxThumbnails = 2000;

}  // namespace

ThumbnailSource::ThumbnailSource(const Document& document, int height,
                                 std::function<void(uint64_t, const QImage&)> deliver)
    : document_(document),
      height_(height),
      deliver_(std::move(deliver)),
      thread_([this, path = document.calls->reader().path(), frames = document.frames](const std::stop_token& stop) {
        run(stop, path, frames);
      }) {}

ThumbnailSource::~ThumbnailSource() = default;

void ThumbnailSource::run(const std::stop_token& stop, const std::string& path, FrameRange frames) {
  const uint64_t step = frames.count() / kMaxThumbnails + 1;
  try {
    Thumbnails thumbnails(path);
    const std::stop_callback cancel(stop, [&] { thumbnails.cancel(); });
    for (uint64_t frame = frames.first; frame <= frames.last && !stop.stop_requested(); ++frame) {
      do std::this_thread::sleep_for(std::chrono::milliseconds(document_.isBusy() ? 50 : 0));
      while (document_.isBusy() && !stop.stop_requested());
      // Twice the size, for smooth scaling.
      const std::optional<observer::Texels> texels = thumbnails.next(frame, 2 * height_);
      if (!texels || (frame - frames.first) % step != 0) continue;
      const QImage image = toImage(*texels, {}).scaledToHeight(height_, Qt::SmoothTransformation);
      QMetaObject::invokeMethod(this, [this, frame, image] { deliver_(frame, image); }, Qt::QueuedConnection);
    }
  } catch (const std::exception&) {
    return;  // the document's own replay gives the reason when it gets there
  }
}

}  // namespace vkreel::inspector
