// Hears what the queue executes, on the queue's thread.
#pragma once

#include <memory>

namespace vkreel::soft {

struct Clear;
struct Draw;
struct DrawCall;
struct RenderTargets;

class ExecutionListener {
 public:
  virtual void reached(const std::shared_ptr<const void>& tag) = 0;
  // For every draw, even an empty or skipped one. drawn() follows for each of its views.
  virtual void beginDraw(const DrawCall& call) = 0;
  virtual void drawn(const Draw& draw, const RenderTargets& targets) = 0;
  virtual void cleared(const Clear& clear, const RenderTargets& targets) = 0;
  // The draws and clears so far have reached their images.
  virtual void flushed() = 0;
  virtual void endCommandBuffer() = 0;

 protected:
  ~ExecutionListener() = default;
};

}  // namespace vkreel::soft
