// Lets a test be its own program: it runs again under `vkreel capture`, and then asks about its trace.
#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/softdevice/device/harness/everything.h"
#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

using Json = nlohmann::json;
using Arguments = std::vector<std::string>;

class CapturedScenes : public testing::Test {
 protected:
  // Once in a test, before anything is asserted. Each scene that is rendered ends a frame. The trace is called "t".
  void capture(const std::function<void(Gpu&)>& program, GpuOptions options = withEverything());
  void capture(const std::vector<Scene>& scenes);
  void captureProgram(const Arguments& program);

  ProcessResult vkreel(Arguments arguments, const Environment& environment = {}) const;
  // Throws unless the command succeeds.
  Json json(Arguments arguments) const;
  Json draws(size_t frame) const { return json({"draws", "t", "--frame", std::to_string(frame)})["draws"]; }
  Json draw(size_t frame, size_t number = 1, const Arguments& more = {}) const;
  Json pixel(size_t frame, int x, int y, const Arguments& more = {"--draw", "1"}) const;

  ScratchFolder folder_;
};

// That member of each element.
Json each(const Json& list, const std::string& key);

// Clockwise, with its right angle at (x, y). It covers side * (side - 1) / 2 pixel centres if these are whole numbers.
std::vector<Vertex> corner(double x, double y, double side, const Vec4& color = {1, 1, 1, 1}, float depth = 0.5F);

}  // namespace vkreel::test
