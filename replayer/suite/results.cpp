#include "replayer/suite/results.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/error.h"
#include "format/numbers.h"
#include "replayer/text/text.h"

namespace vkreel::suite {

Shard Shard::parse(std::string_view text) {
  const auto read = [](std::string_view digits) { return parseWhole<uint32_t>(digits).value_or(0); };
  const size_t slash = std::min(text.find('/'), text.size());
  const Shard shard = {read(text.substr(0, slash)), slash < text.size() ? read(text.substr(slash + 1)) : 0};
  if (shard.index == 0 || shard.index > shard.count) {
    throw Error(fmt::format("\"{}\" is not a shard: write I/N, with I from 1 to N", text));
  }
  return shard;
}

std::string_view TraceResult::status(bool isUpdate) const {
  return isFailed() ? "failed" : !isUpdate ? "passed" : isReplaced ? "updated" : "unchanged";
}

std::string TraceResult::text() const {
  if (isFailed()) return failures.front().message;
  std::string text = countText(pictures, "picture");
  if (!differences.empty())
    text += fmt::format(", {} {}", differences.size(), isReplaced ? "changed" : "different but within the tolerance");
  if (medianFrameMs && worstFrameMs)
    text += fmt::format("; the median frame takes {:.2f} ms, the worst {:.2f} ms", *medianFrameMs, *worstFrameMs);
  return text;
}

uint64_t Results::failed() const { return std::ranges::count_if(traces, &TraceResult::isFailed); }

std::string Results::summary() const {
  const uint64_t replaced = std::ranges::count(traces, true, &TraceResult::isReplaced);
  const uint64_t others = traces.size() - replaced - failed();
  return (isUpdate ? fmt::format("{} updated, {} unchanged", replaced, others) : fmt::format("{} passed", others)) +
         fmt::format(", {} failed", failed()) +
         (shard.count > 1 ? fmt::format(" in shard {} of {}", shard.index, shard.count) : "");
}

std::string toText(const Results& results) {
  std::string text;
  const size_t width = results.isUpdate ? std::size("unchanged") : std::size("passed");
  const auto addLine = [&](std::string_view status, std::string_view line) {
    text += fmt::format("{:{}} {}\n", status, width, printable(line));
  };
  for (const TraceResult& trace : results.traces) {
    addLine(trace.isFailed() ? "FAILED" : trace.status(results.isUpdate), trace.name + ": " + trace.text());
    for (size_t i = 1; i < trace.failures.size(); ++i) addLine("", trace.failures[i].message);
    for (const std::string& warning : trace.warnings) addLine("", "warning: " + warning);
    for (const std::string& command : trace.commands) addLine("", "Next: " + command);
  }
  return text + results.summary() + '\n';
}

}  // namespace vkreel::suite
