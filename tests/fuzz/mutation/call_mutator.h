#pragma once

#include <map>

#include "format/registry/types.h"
#include "tests/fuzz/message.h"
#include "tests/fuzz/mutation/dice.h"

namespace vkreel::fuzz {

// Changes and invents calls by the registry's tables. Counts follow their arrays and handles name the trace's own
// objects, so that most results decode and reach a driver.
class CallMutator {
 public:
  explicit CallMutator(Dice& dice) : dice_(dice) {}

  // These three take and give the content of a vkreel.Call.
  void learnHandles(std::string_view call);
  std::string mutate(std::string_view call);
  std::string invent(bool isRecorded);

 private:
  std::string mutateStructure(const Type& type, std::string_view structure, int depth);
  void mutateElement(const Field& field, Piece& piece, int depth);
  void resizeArray(const Type& type, const Field& field, Message& message, size_t count, int depth);
  std::string inventStructure(const Type& type, int depth);
  Piece inventElement(const Field& field, int depth);
  uint64_t valueFor(const Field& field, uint64_t old);

  Dice& dice_;
  std::map<int32_t, std::vector<uint64_t>> handles_;  // by VkObjectType
  std::vector<uint64_t> addresses_;
};

// Changes the bytes, as SPIR-V if they are that, and keeps their number.
void mutateBytes(std::string& bytes, Dice& dice);

}  // namespace vkreel::fuzz
