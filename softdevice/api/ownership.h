// An object lasts for as long as anything points to it, even if the program has destroyed it. Vulkan forbids using it
// then, but a trace may do so, and that must not reach freed memory.
//
// The count lies just before the object, so that any handle can be held without knowing its type.
#pragma once

#include <atomic>
#include <cstddef>
#include <new>
#include <utility>

#include "softdevice/common/charge.h"

namespace vkreel::soft {

// Keeps an object alive. Null holds nothing.
class Hold {
 public:
  Hold() = default;
  explicit Hold(const void* object);
  Hold(const Hold& other) : Hold(other.object_) {}
  Hold(Hold&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Hold& operator=(Hold other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Hold();

  // Takes over the hold that an object starts with, which is the program's.
  static Hold adopt(const void* object) {
    Hold hold;
    hold.object_ = object;
    return hold;
  }

  const void* object() const { return object_; }

 private:
  const void* object_ = nullptr;
};

struct alignas(16) ObjectHeader {
  static ObjectHeader& of(const void* object) { return static_cast<ObjectHeader*>(const_cast<void*>(object))[-1]; }
  // Gives room for an object, behind its header.
  static void* allocate(size_t size, size_t alignment, void (*destruct)(const void*));
  static void deallocate(const void* object);

  void (*destruct)(const void*);
  Charge charge;
  uint32_t alignment;
  std::atomic<uint32_t> holds = 1;
  Hold parent;  // a view's image or buffer, and their memory
};

template <class Object, class... Arguments>
Object* makeObject(Arguments&&... arguments) {
  void* room = ObjectHeader::allocate(sizeof(Object), alignof(Object),
                                      [](const void* made) { static_cast<const Object*>(made)->~Object(); });
  try {
    return new (room) Object{std::forward<Arguments>(arguments)...};
  } catch (...) {
    ObjectHeader::deallocate(room);
    throw;
  }
}

// Gives up the program's hold.
void release(const void* object);
// Whether anything holds it besides the caller.
inline bool isShared(const void* object) { return ObjectHeader::of(object).holds > 1; }

inline Hold::Hold(const void* object) : object_(object) {
  if (object != nullptr) ObjectHeader::of(object).holds.fetch_add(1, std::memory_order_relaxed);
}

inline Hold::~Hold() {
  if (object_ != nullptr) release(object_);
}

}  // namespace vkreel::soft
