// Results as sections of the HTML report, with the failures first.
#include <fmt/format.h>

#include <algorithm>

#include "format/error.h"
#include "replayer/compare/png_reader.h"
#include "replayer/suite/results.h"

namespace vkreel::suite {
namespace {

using compare::Section;
using compare::Table;
using compare::Verdict;

Table factsOf(const TraceResult& trace, bool isUpdate) {
  Table facts;
  if (!trace.device.empty()) facts.rows.push_back({"Device", trace.device});
  if (!trace.baselineDevice.empty() && trace.baselineDevice != trace.device)
    facts.rows.push_back({"The baseline's device", trace.baselineDevice});
  if (!trace.device.empty() && !isUpdate) facts.rows.push_back({"Tolerance", trace.tolerance.text()});
  return facts;
}

Table differencesOf(const TraceResult& trace) {
  Table table{"Pictures that differ", {"Picture", "Result", "Pixels", "Greatest step", "PSNR", "SSIM"}};
  for (const auto& [picture, measures] : trace.differences) {
    std::vector<std::string>& row = table.rows.emplace_back();
    row = {picture, measures.isWithinTolerance() ? "within the tolerance" : measures.failure, "", "", "", ""};
    if (measures.pixels == 0) continue;
    row[2] = fmt::to_string(measures.differing);
    row[3] = fmt::format("{:.3g}", measures.greatest);
    row[4] = fmt::format("{:.1f} dB", measures.psnr);
    row[5] = fmt::format("{:.4f}", measures.ssim);
  }
  return table;
}

void addFigures(Section& section, const TraceResult& trace) {
  for (const Difference& difference : trace.differences) {
    compare::Figure figure{difference.picture, {kSides[0], kSides[1]}, {}, trace.tolerance};
    for (size_t side = 0; side < kSides.size(); ++side) {
      const std::filesystem::path file = trace.evidence / kSides[side] / difference.picture;
      try {
        if (std::filesystem::exists(file)) figure.pictures[side] = compare::readPng(file);
      } catch (const Error& problem) {
        section.paragraphs.emplace_back(problem.what());
      }
    }
    if (figure.pictures[0].width + figure.pictures[1].width > 0) section.figures.push_back(std::move(figure));
  }
  if (section.figures.empty()) section.paragraphs.emplace_back("No pictures came with these results.");
}

Section sectionOf(const TraceResult& trace, bool isUpdate) {
  // A replaced baseline has no verdict, and so starts open, for review.
  const Verdict verdict = trace.isFailed() ? Verdict::kFailed : trace.isReplaced ? Verdict::kNone : Verdict::kPassed;
  Section section{.title = trace.name, .verdict = verdict, .paragraphs = {trace.text()}, .commands = trace.commands};
  for (size_t i = 1; i < trace.failures.size(); ++i) section.paragraphs.push_back(trace.failures[i].message);
  for (const std::string& warning : trace.warnings) section.paragraphs.push_back("Warning: " + warning);
  if (Table facts = factsOf(trace, isUpdate); !facts.rows.empty()) section.tables.push_back(std::move(facts));
  if (trace.differences.size() > 1) section.tables.push_back(differencesOf(trace));
  if (!trace.differences.empty()) addFigures(section, trace);
  return section;
}

}  // namespace

std::string writeReport(const Results& results, compare::Report& report) {
  std::vector<TraceResult> traces = results.traces;
  std::ranges::stable_partition(traces, &TraceResult::isFailed);
  Table overview{"", {"Trace", "Result", "Time", "Details"}};
  for (const TraceResult& trace : traces) {
    report.add(sectionOf(trace, results.isUpdate));
    overview.rows.push_back({trace.name, std::string(trace.status(results.isUpdate)),
                             fmt::format("{:.1f} s", trace.seconds), trace.text()});
  }
  return report.finish({.title = "vkreel test: " + results.summary(),
                        .verdict = results.failed() > 0 ? Verdict::kFailed : Verdict::kPassed,
                        .tables = {overview}});
}

}  // namespace vkreel::suite
