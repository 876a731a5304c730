// A named value, or a tree of them: pipeline state, and the contents of buffers as a shader declares them.
#pragma once

#include "replayer/text/value_writer.h"
#include "softdevice/observer.h"

namespace vkreel::analysis {

struct Property {
  // For people: the text, or else the numbers.
  std::string valueText() const;
  // As in "lights[2].color", given the path of what it is a member of.
  std::string pathWithin(const std::string& path) const;
  // As an object with "name", and "type", "value" and "members" where it has them.
  void write(ValueWriter& out) const;

  std::string name;
  std::string type;
  std::string text;
  std::vector<double> numbers;
  std::vector<Property> members;
  // Of a member of a block.
  uint64_t offset = 0;
  uint64_t size = 0;  // of a scalar or vector, from its first byte to its last
  bool isUnused = false;
};

// With the names of enumerants.
Property toProperty(const observer::StateField& field);

// In the fewest digits that give it back, as a float if it is one.
std::string numberText(double value);
std::string numbersText(std::span<const double> values);
void writeNumber(ValueWriter& out, double value);
void writeNumbers(ValueWriter& out, std::span<const double> values);

}  // namespace vkreel::analysis
