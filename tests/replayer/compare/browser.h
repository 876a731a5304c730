#pragma once

#include <nlohmann/json.hpp>

#include "format/container/file.h"
#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

// Headless Chromium with one page, driven by the DevTools protocol over a pair of pipes. Everything throws on failure.
class Browser {
 public:
  Browser();

  // Returns once the page and all its pictures have loaded.
  void open(const std::filesystem::path& file);
  nlohmann::json call(const std::string& method, const nlohmann::json& parameters = nlohmann::json::object());
  // The value of a script, in which $(selector) is an element and $$(selector) an array of them.
  nlohmann::json evaluate(const std::string& script);

  // `code` is the key's virtual key code.
  void press(const std::string& key, int code);
  void mouse(const char* type, double x, double y);
  // What the screen shows at a point of the window, as red, green and blue.
  std::vector<int> colourAt(double x, double y);

  // Every address that the page asked for, and every error that it raised or logged.
  const std::vector<std::string>& requests() const { return requests_; }
  const std::vector<std::string>& errors() const { return errors_; }

 private:
  nlohmann::json receive();

  ScratchFolder folder_;
  File commands_;
  File answers_;
  std::optional<Process> process_;
  std::string unread_;
  std::string session_;
  int lastId_ = 0;
  int loads_ = 0;
  std::vector<std::string> requests_;
  std::vector<std::string> errors_;
};

}  // namespace vkreel::test
