// Hears what the queue executes, on the queue's thread.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace vkreel::soft {

struct Clear;
struct Draw;
struct DrawCall;
struct ImageDescriptor;
struct RenderTargets;
struct StageCall;

class ExecutionListener {
 public:
  virtual void reached(const std::shared_ptr<const void>& tag) = 0;
  // For every draw, even an empty or skipped one. drawn() follows for each of its views.
  virtual void beginDraw(const DrawCall& call) = 0;
  virtual void drawn(const Draw& draw, const RenderTargets& targets) = 0;
  virtual void cleared(const Clear& clear, const RenderTargets& targets) = 0;
  virtual void dispatching(const StageCall& call) = 0;
  // What a command copies or resolves, or takes its arguments from.
  virtual void reading(std::span<const uint8_t> bytes) = 0;
  virtual void reading(const ImageDescriptor& image) = 0;
  // The draws and clears so far have reached their images.
  virtual void flushed() = 0;
  virtual void endCommandBuffer() = 0;

 protected:
  ~ExecutionListener() = default;
};

}  // namespace vkreel::soft
