#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

class Diff : public testing::Test {
 protected:
  // The tests share their compiled routines, which saves most of their time.
  ProcessResult vkreel(Words words, Environment environment = {}) const {
    words.insert(words.begin(), vkreelCommand());
    environment.emplace("VKREEL_SOFT_CACHE", builtFile("tests/replayer/diff") / "cache");
    return runProcess({words, environment, folder_.path()});
  }

  // game.cpp has the changes.
  void capture(const std::string& name, const Words& changes = {}) const {
    Words words = {"capture", "-o", name, "--", builtFile("tests/replayer/diff/vkreel_game")};
    words.insert(words.end(), changes.begin(), changes.end());
    const ProcessResult result = vkreel(words);
    if (result.status != 0) throw std::runtime_error("the capture failed: " + testing::PrintToString(result));
  }

  // Throws unless the status agrees with the report.
  Json diff(Words words, const Environment& environment = {}) const {
    words.insert(words.begin(), {"diff", "--json"});
    const ProcessResult result = vkreel(words, environment);
    Json report = Json::parse(result.out, nullptr, false);
    if (!report.is_object() || result.status != (report["same"] == true ? 0 : 1))
      throw std::runtime_error("diff failed: " + testing::PrintToString(result));
    return report;
  }

  static Words causesOf(const Json& report) { return report["first"]["causes"]; }

  ScratchFolder folder_;
};

}  // namespace vkreel::test
