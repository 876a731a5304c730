#pragma once

#include "format/registry/types.h"
#include "format/wire/byte_buffer.h"
#include "generated/commands.h"

namespace vkreel {

// What the encoder must know of the program's objects to tell which pointers it may follow, and how far.
class EncodeContext {
 public:
  struct SubpassUse {
    bool color = false;
    bool depthStencil = false;
  };

  virtual ~EncodeContext() = default;

  virtual bool isSecondary(VkCommandBuffer commandBuffer) = 0;
  virtual bool clearsAttachments(VkRenderPass renderPass) = 0;
  virtual SubpassUse subpassUse(VkRenderPass renderPass, uint32_t subpass) = 0;
  virtual std::span<const VkDescriptorUpdateTemplateEntry> templateEntries(VkDescriptorUpdateTemplate handle) = 0;
  virtual size_t hostCopySize(const VkCopyMemoryToImageInfo& copy, const VkMemoryToImageCopy& region) = 0;

  // Stores a large payload once and gives its id; or 0, to have it written in place.
  virtual uint64_t storeBlob(Bytes payload) = 0;
  virtual void unknownStructure(VkStructureType sType) = 0;

  // For rules that have to rearrange a field's data. It holds one field's at a time.
  ByteBuffer scratch;
};

// A structure that is being encoded or checked, and the way back to the command that holds it.
// The links of a pNext chain all have the chain's owner as their parent.
struct Scope {
  const Type* type;
  const void* object;
  const Scope* parent;
  size_t index;            // in the parent's array
  EncodeContext* context;  // null in the decoder

  template <class T>
  bool is() const {
    return type->id == kTypeId<T>;
  }

  template <class T>
  const T& as() const {
    return *static_cast<const T*>(object);
  }

  // The nearest T, starting with this structure; null if there is none.
  template <class T>
  const T* enclosing() const {
    const Scope* scope = this;
    while (scope && !scope->is<T>()) scope = scope->parent;
    return scope ? &scope->as<T>() : nullptr;
  }

  const uint8_t* addressOf(const Field& field) const { return static_cast<const uint8_t*>(object) + field.offset; }
  bool uses(const Field& field) const { return !field.used || field.used(*this); }
};

}  // namespace vkreel
