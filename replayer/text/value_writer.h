#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace vkreel {

enum class Notation { Text, Json };

// Appends nested values to a string, on one line: as JSON, or as text such as {format=VK_FORMAT_R8_UNORM, size=[1, 2]}.
// It builds no tree, because a dump has millions of lines. Commas come by themselves.
class ValueWriter {
 public:
  ValueWriter(std::string& out, Notation notation) : out_(out), isJson_(notation == Notation::Json) {}

  bool isJson() const { return isJson_; }

  // The next value is this member's.
  ValueWriter& key(std::string_view name);
  // The same for a name from a trace, which may hold any bytes.
  ValueWriter& textKey(std::string_view name);

  template <std::invocable Members>
  void object(Members members) {
    nest('{', members, '}');
  }
  template <std::invocable Elements>
  void list(Elements elements) {
    nest('[', elements, ']');
  }
  // An object that stands in parentheses in text.
  template <std::invocable Members>
  void arguments(Members members) {
    nest(isJson_ ? '{' : '(', members, isJson_ ? '}' : ')');
  }

  void null() { literal("null"); }
  void boolean(bool value) { literal(value ? "true" : "false"); }
  void number(uint64_t value);
  void signedNumber(int64_t value);
  // The shortest digits that read back as the same value. JSON has no NaN or infinity, so those are names.
  void real(float value);
  void real(double value);
  // A string in JSON, and a bare word in text.
  void name(std::string_view word);
  void hex(uint64_t value);
  void text(std::string_view value);
  void texts(std::span<const std::string> values);

 private:
  template <class Body>
  void nest(char open, Body& body, char close) {
    literal({&open, 1});
    needsComma_ = false;
    body();
    out_ += close;
    needsComma_ = true;
  }

  template <class Real>
  void writeReal(Real value);
  void literal(std::string_view token);
  void startValue();

  std::string& out_;
  bool isJson_;
  bool needsComma_ = false;
};

// One line of JSON that holds the object whose members `members(ValueWriter&)` writes.
template <class Members>
std::string jsonLine(Members members) {
  std::string line;
  ValueWriter json(line, Notation::Json);
  json.object([&] { members(json); });
  return line + '\n';
}

}  // namespace vkreel
