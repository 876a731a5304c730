#include "replayer/command/options.h"

#include "format/error.h"
#include "format/numbers.h"

namespace vkreel {

// An empty value is most likely a shell variable that was never set, so it must not mean the default.
CLI::Option* addText(CLI::App& command, const char* names, const char* placeholder, std::string& value,
                     const char* help) {
  return command.add_option(names, value, help)->type_name(placeholder)->check([](const std::string& text) {
    return text.empty() ? "the value is empty" : "";
  });
}

// CLI11's own reading would take 010 for 8, and -1 for a large number.
CLI::Option* addNumber(CLI::App& command, const char* name, const char* placeholder,
                       const std::function<void(uint32_t)>& store, const char* help) {
  const auto parse = [name, store](const std::string& text) {
    const std::optional<uint32_t> number = parseWhole<uint32_t>(text);
    if (!number) throw Error(std::string(name) + " needs a whole number from 0 to 4294967295, and got \"" + text + '"');
    store(*number);
  };
  return command.add_option_function<std::string>(name, parse, help)->type_name(placeholder);
}

void addTrace(CLI::App& command, std::string& path) { addText(command, "FILE", "", path, "The trace")->required(); }

void addFrames(CLI::App& command, FrameRange& frames, const char* help) {
  const auto store = [&frames](const std::string& text) { frames = FrameRange::parse(text); };
  command.add_option_function<std::string>("--frames", store, help)->type_name("A-B");
}

void addJson(CLI::App& command, bool& isJson, const char* help) { command.add_flag("--json", isJson, help); }

void addTolerance(CLI::App& command, compare::Tolerance& tolerance) {
  const auto add = [&](const std::string& name, const char* placeholder, const char* help) {
    const auto store = [name, &tolerance](const std::string& value) { tolerance.set(name, value); };
    return command.add_option("--" + name)->description(help)->type_name(placeholder)->each(store);
  };
  add("threshold", "N", "A channel may differ by this many steps of 255");
  add("share", "PERCENT", "This share of the pixels may differ by more");
  add("psnr", "DB", "The lowest PSNR that passes");
  add("ssim", "S", "The lowest SSIM that passes, from 0 to 1");
  add("ignore", "X,Y,W,H", "Leave this region out; it may be given several times")->take_all();
}

}  // namespace vkreel
