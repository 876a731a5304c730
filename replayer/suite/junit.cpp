// Results as JUnit XML, with a test case for each trace.
#include <fmt/format.h>

#include "replayer/compare/markup.h"
#include "replayer/suite/results.h"

namespace vkreel::suite {
namespace {

using compare::markupText;

std::string testCase(const TraceResult& trace) {
  std::string xml = fmt::format(R"(    <testcase classname="vkreel" name="{}" time="{:.3f}">)"
                                "\n",
                                markupText(trace.name), trace.seconds);
  if (trace.isFailed()) {
    // Most readers show only one failure of a case, so its text has them all.
    std::string details;
    for (const Failure& failure : trace.failures) details += markupText(failure.message) + '\n';
    for (const std::string& command : trace.commands) details += "Next: " + markupText(command) + '\n';
    xml += fmt::format(R"(      <failure type="{}" message="{}">{}</failure>)"
                       "\n",
                       markupText(trace.failures.front().kind), markupText(trace.text()), details);
  } else {
    xml += "      <system-out>" + markupText(trace.text()) + "</system-out>\n";
  }
  std::string warnings;
  for (const std::string& warning : trace.warnings) warnings += markupText(warning) + '\n';
  if (!warnings.empty()) xml += "      <system-err>" + warnings + "</system-err>\n";
  return xml + "    </testcase>\n";
}

}  // namespace

std::string toJunit(const Results& results) {
  std::string cases;
  double seconds = 0;
  for (const TraceResult& trace : results.traces) {
    cases += testCase(trace);
    seconds += trace.seconds;
  }
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="vkreel" tests="{0}" failures="{1}" errors="0" time="{2:.3f}">
  <testsuite name="vkreel" tests="{0}" failures="{1}" errors="0" skipped="0" time="{2:.3f}">
{3}  </testsuite>
</testsuites>
)",
                     results.traces.size(), results.failed(), seconds, cases);
}

}  // namespace vkreel::suite
