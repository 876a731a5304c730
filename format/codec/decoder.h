// Protobuf to Vulkan calls.
#pragma once

#include <bitset>
#include <functional>

#include "format/codec/arena.h"
#include "format/codec/scope.h"

namespace vkreel {

// Decoded values that meant something in the capturing process and need translating before a driver sees them:
// handles, addresses, host values and fields with a Role. Finding them while decoding lets that run on another thread.
struct Site {
  uint8_t* first;
  const Field* field;
  const Type* owner;
  uint32_t count;
  bool isOutput;
};

struct DecodedCall {
  const Command* command = nullptr;  // null if this build's registry lacks it
  void* arguments = nullptr;         // the command's structure from namespace args
  uint32_t number = 0;               // its field number in vkreel.Call
};

// Rebuilds arguments that can be handed to a driver, from bytes that cannot be trusted. Every array has the length
// that its structure states, required pointers and handles are there, and a union holds the member that its selector
// names; or it throws Error. Arrays whose length came from an EncodeContext are checked by the caller, with
// Arena::countOf().
class Decoder {
 public:
  // Where the decoded data goes. Its owner decides how long it lives.
  struct Output {
    Arena arena;
    std::vector<Site> sites;
    std::vector<uint32_t> unknownLinks;  // field numbers in vkreel.Next that this build's registry lacks

    void reset();
  };

  // Gives a blob's bytes, which must last until its next call.
  using BlobSource = std::function<Bytes(uint64_t id)>;

  explicit Decoder(BlobSource blobs = {}) : blobs_(std::move(blobs)) {}

  // Leaves structures of this type out of chains, and pointers to them null.
  void omit(TypeId type) { omitted_.set(static_cast<size_t>(type)); }

  // `commandBuffer` is given for a call from a vkreel.Commands, which lacks that parameter.
  DecodedCall decodeCall(Bytes call, Output& output, uint64_t commandBuffer = 0);
  void* decodeStructure(const Type& type, Bytes message, Output& output);

 private:
  class Pass;

  // A check that looks at enclosing structures, and so has to wait until they are whole.
  struct LateCheck {
    const Field* field;
    const Scope* scope;
    bool isPresent;
  };

  BlobSource blobs_;
  std::bitset<kTypeCount> omitted_;
  std::vector<LateCheck> lateChecks_;
  Arena scopes_;
};

}  // namespace vkreel
