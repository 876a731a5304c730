#include "replayer/text/value_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "format/registry/registry.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

// Nearly every name is like this, and can be copied without a closer look.
bool needsNoEscapes(std::string_view word) {
  return std::ranges::all_of(word, [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; });
}

}  // namespace

void ValueWriter::startValue() {
  if (needsComma_) out_ += ", ";
  needsComma_ = true;
}

void ValueWriter::literal(std::string_view token) {
  startValue();
  out_ += token;
}

ValueWriter& ValueWriter::textKey(std::string_view name) {
  text(name);
  out_ += isJson_ ? ':' : '=';
  needsComma_ = false;
  return *this;
}

ValueWriter& ValueWriter::key(std::string_view name) {
  this->name(name);
  out_ += isJson_ ? ": " : "=";
  needsComma_ = false;
  return *this;
}

void ValueWriter::number(uint64_t value) { literal(fmt::format_int(value).c_str()); }

void ValueWriter::signedNumber(int64_t value) { literal(fmt::format_int(value).c_str()); }

template <class Real>
void ValueWriter::writeReal(Real value) {
  if (std::isnan(value)) return name("NaN");
  if (std::isinf(value)) return name(value < 0 ? "-Infinity" : "Infinity");
  literal(fmt::to_string(value));
}

void ValueWriter::real(float value) { writeReal(value); }

void ValueWriter::real(double value) { writeReal(value); }

void ValueWriter::name(std::string_view word) {
  if (!needsNoEscapes(word)) return text(word);
  startValue();
  if (isJson_) out_ += '"';
  out_ += word;
  if (isJson_) out_ += '"';
}

void ValueWriter::hex(uint64_t value) { name(hexText(value)); }

void ValueWriter::text(std::string_view value) {
  startValue();
  (isJson_ ? appendJsonString : appendQuoted)(out_, value);
}

void ValueWriter::texts(std::span<const std::string> values) {
  list([&] {
    for (const std::string& value : values) text(value);
  });
}

}  // namespace vkreel
