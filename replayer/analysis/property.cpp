#include "replayer/analysis/property.h"

#include <fmt/format.h>

#include <cmath>

#include "format/registry/registry.h"

namespace vkreel::analysis {
namespace {

bool isWhole(double value) { return value == std::trunc(value) && std::abs(value) < 0x1p53; }
bool isFloat(double value) { return static_cast<float>(value) == value; }

}  // namespace

std::string numberText(double value) {
  if (isWhole(value)) return fmt::to_string(static_cast<int64_t>(value));
  if (std::isnan(value)) return "NaN";
  return isFloat(value) ? fmt::to_string(static_cast<float>(value)) : fmt::to_string(value);
}

std::string numbersText(std::span<const double> values) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : ", ") + numberText(value);
  return text;
}

void writeNumber(ValueWriter& out, double value) {
  if (isWhole(value)) return out.signedNumber(static_cast<int64_t>(value));
  isFloat(value) ? out.real(static_cast<float>(value)) : out.real(value);
}

void writeNumbers(ValueWriter& out, std::span<const double> values) {
  out.list([&] {
    for (const double value : values) writeNumber(out, value);
  });
}

std::string Property::pathWithin(const std::string& path) const {
  return path + (path.empty() || name.starts_with('[') ? "" : name.starts_with("column ") ? " " : ".") + name;
}

std::string Property::valueText() const { return text.empty() ? numbersText(numbers) : text; }

void Property::write(ValueWriter& out) const {
  out.object([&] {
    out.key("name").text(name);
    if (!type.empty()) out.key("type").text(type);
    if (!text.empty()) {
      out.key("value").text(text);
    } else if (!numbers.empty()) {
      numbers.size() == 1 ? writeNumber(out.key("value"), numbers[0]) : writeNumbers(out.key("value"), numbers);
    }
    if (members.empty()) return;
    out.key("members").list([&] {
      for (const Property& member : members) member.write(out);
    });
  });
}

Property toProperty(const observer::StateField& field) {
  const Enumeration* enumeration = findEnumeration(field.type);
  if (!enumeration && std::string_view(field.type) != "VkBool32") return {field.name, "", "", field.values};
  std::vector<std::string> names;
  names.reserve(field.values.size());
  for (const double value : field.values)
    names.push_back(enumeration  ? vkreel::nameOf(*enumeration, static_cast<int64_t>(value))
                    : value != 0 ? "true"
                                 : "false");
  return {field.name, "", fmt::format("{}", fmt::join(names, ", "))};
}

}  // namespace vkreel::analysis
