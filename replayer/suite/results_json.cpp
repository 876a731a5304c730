// Results as JSON, and back again for a merge.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "format/error.h"
#include "replayer/suite/baseline.h"
#include "replayer/suite/results.h"

namespace vkreel::suite {
namespace {

using compare::Tolerance;
using Json = nlohmann::json;

constexpr const char* kResultsFormat = "vkreel test results";
constexpr uint64_t kResultsVersion = 1;

void writeOptional(ValueWriter& out, std::optional<double> number) { number ? out.real(*number) : out.null(); }

template <class Item, class Members>
void writeObjects(ValueWriter& out, const std::vector<Item>& items, Members members) {
  out.list([&] {
    for (const Item& item : items) out.object([&] { members(item); });
  });
}

void writeTolerance(ValueWriter& out, const Tolerance& tolerance) {
  for (const auto& limit : compare::kToleranceLimits) writeOptional(out.key(limit.name), tolerance.*limit.member);
  out.key("ignore").list([&] {
    for (const compare::Rectangle& region : tolerance.ignored) {
      out.list([&] {
        for (const uint32_t number : {region.x, region.y, region.width, region.height}) out.number(number);
      });
    }
  });
}

void writeTrace(ValueWriter& out, const TraceResult& trace, bool isUpdate) {
  out.key("name").text(trace.name);
  out.key("status").name(trace.status(isUpdate));
  writeObjects(out.key("failures"), trace.failures, [&](const Failure& failure) {
    out.key("kind").text(failure.kind);
    out.key("message").text(failure.message);
  });
  out.key("device").text(trace.device);
  out.key("baselineDevice").text(trace.baselineDevice);
  out.key("tolerance").object([&] { writeTolerance(out, trace.tolerance); });
  out.key("pictures").number(trace.pictures);
  writeObjects(out.key("differences"), trace.differences, [&](const Difference& difference) {
    out.key("picture").text(difference.picture);
    out.key("frame").number(frameOf(difference.picture).value_or(0));
    difference.measures.write(out);
  });
  out.key("seconds").real(trace.seconds);
  writeOptional(out.key("medianFrameMs"), trace.medianFrameMs);
  writeOptional(out.key("worstFrameMs"), trace.worstFrameMs);
  out.key("warnings").texts(trace.warnings);
  out.key("next").texts(trace.commands);
}

std::optional<double> readOptional(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

compare::Rectangle readRectangle(const Json& json) { return {json.at(0), json.at(1), json.at(2), json.at(3)}; }

Difference readDifference(const Json& json) {
  const std::string picture = json.at("picture");
  // It becomes part of a path.
  if (!frameOf(picture)) throw Error('"' + picture + "\" is not the name of a frame");
  const Json& failure = json.at("failure");
  const Json& psnr = json.at("psnr");
  return {picture,
          {failure.is_null() ? "" : failure.get<std::string>(), json.at("pixels"), json.at("differing"),
           json.at("greatest"), psnr == "Infinity" ? INFINITY : psnr.get<double>(), json.at("ssim"),
           readRectangle(json.at("bounds"))}};
}

TraceResult readTrace(const Json& json, bool isUpdate) {
  TraceResult trace{.name = json.at("name"),
                    .isReplaced = isUpdate && json.at("status") == "updated",
                    .device = json.at("device"),
                    .baselineDevice = json.at("baselineDevice"),
                    .pictures = json.at("pictures"),
                    .seconds = json.at("seconds"),
                    .medianFrameMs = readOptional(json.at("medianFrameMs")),
                    .worstFrameMs = readOptional(json.at("worstFrameMs")),
                    .warnings = json.at("warnings"),
                    .commands = json.at("next")};
  for (const Json& failure : json.at("failures")) trace.failures.push_back({failure.at("kind"), failure.at("message")});
  if (json.at("status") != trace.status(isUpdate)) throw Error("the status of " + trace.name + " belies its failures");
  const Json& tolerance = json.at("tolerance");
  for (const auto& limit : compare::kToleranceLimits)
    trace.tolerance.*limit.member = readOptional(tolerance.at(std::string(limit.name)));
  for (const Json& region : tolerance.at("ignore")) trace.tolerance.ignored.push_back(readRectangle(region));
  for (const Json& difference : json.at("differences")) trace.differences.push_back(readDifference(difference));
  return trace;
}

}  // namespace

std::string toJson(const Results& results) {
  return jsonLine([&](ValueWriter& out) {
    out.key("format").name(kResultsFormat);
    out.key("version").number(kResultsVersion);
    out.key("passed").number(results.traces.size() - results.failed());
    out.key("failed").number(results.failed());
    out.key("update").boolean(results.isUpdate);
    out.key("shard").name(fmt::format("{}/{}", results.shard.index, results.shard.count));
    out.key("total").number(results.total);
    out.key("fingerprint").text(results.fingerprint);
    writeObjects(out.key("traces"), results.traces,
                 [&](const TraceResult& trace) { writeTrace(out, trace, results.isUpdate); });
  });
}

Results fromJson(const std::string& text, const std::string& path) {
  try {
    const Json json = Json::parse(text);
    if (!json.is_object() || json.value("format", "") != kResultsFormat) throw Error("it holds something else");
    if (json.at("version") != kResultsVersion) throw Error("another version of vkreel wrote it");
    Results results{json.at("fingerprint"), Shard::parse(json.at("shard").get<std::string>()), json.at("total"),
                    json.at("update")};
    for (const Json& trace : json.at("traces")) results.traces.push_back(readTrace(trace, results.isUpdate));
    return results;
  } catch (const std::exception& problem) {
    throw Error(fmt::format("cannot read {} as results of vkreel test: {}", path, problem.what()));
  }
}

}  // namespace vkreel::suite
