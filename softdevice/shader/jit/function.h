// Memory, variables and control flow of the routine that is being built on this thread.
#pragma once

#include <functional>
#include <initializer_list>
#include <type_traits>

#include "softdevice/shader/jit/value.h"

namespace vkreel::soft::jit {

// Every routine takes this many pointers and returns nothing.
inline constexpr int kArgumentCount = 4;
Pointer argument(int index);

int lanes();
bool hasFastGathers();  // else a gather is a load for each lane
inline Type varying(Type type) { return type.withLanes(lanes()); }
template <class T>
T spread(T value) {
  return T(broadcast(value, lanes()));
}

// A constant, or a shuffle, given by a function of the lane's number.
Int eachLane(const std::function<int(int)>& constant, int count = lanes());
Value fromLanes(Value value, const std::function<int(int)>& sourceLane, int count = lanes());
inline Int laneIndex(int count = lanes()) {
  return eachLane([](int lane) { return lane; }, count);
}

// No access needs any alignment.
Pointer stackBytes(uint32_t size);
Pointer stackSlot(Type type);
Value load(Type type, Pointer address);
Value loadConstant(Type type, Pointer address);  // memory that does not change while the routine runs
Value loadShared(Type type, Pointer address);    // memory that another thread may change at any time
void store(Pointer address, Value value);
void prefetch(Pointer address);
// One element for each lane, at its own address. Lanes outside `mask` touch no memory, and read zero.
Value gather(Type element, Pointer addresses, Bool mask);
void scatter(Pointer addresses, Value value, Bool mask);
// Calls a function of the driver whose parameters are scalars and which returns a pointer or nothing.
Pointer call(Pointer function, std::initializer_list<Value> arguments);

// The address of a member of the C++ structure at `object`.
template <class Struct, class Member>
Pointer address(Pointer object, Member Struct::* member) {
  static const Struct kSample{};
  const auto offset = reinterpret_cast<const char*>(&(kSample.*member)) - reinterpret_cast<const char*>(&kSample);
  return object + static_cast<int32_t>(offset);
}

// A constant member of the C++ structure at `object`, or an element of it if it is an array.
template <class Struct, class Member>
auto read(Pointer object, Member Struct::* member, Int element = 0) {
  using Scalar = std::remove_extent_t<Member>;
  constexpr int kSize = sizeof(std::conditional_t<std::is_pointer_v<Scalar>, uintptr_t, Scalar>);
  const Pointer at = address(object, member) + element * kSize;
  if constexpr (std::is_pointer_v<Scalar>) {
    return Pointer(loadConstant(kPointer, at));
  } else if constexpr (std::is_same_v<Scalar, float>) {
    return Float(loadConstant(kFloat, at));
  } else {
    return Int(loadConstant({Type::kInt, kSize * 8}, at));
  }
}

// The same where each lane may have a structure of its own. All of them must be readable.
template <class Struct, class Member>
auto readEach(Pointer objects, Member Struct::* member) {
  using Result = decltype(read(objects, member));
  if (objects.isUniform()) return read(objects, member);
  return Result(gather(std::is_pointer_v<Member> ? kPointer : kInt, address(objects, member), true));
}

// A value that can be assigned in branches and loops. It keeps the type and lane count that it starts with.
template <class T>
class Variable {
 public:
  explicit Variable(T initial) : type_(initial.type()), slot_(stackSlot(type_)) { set(initial); }
  T get() const { return T(load(type_, slot_)); }
  void set(T value) const { store(slot_, reinterpret(broadcast(value, type_.lanes), type_)); }
  void set(T value, Bool mask) const { set(select(mask, value, get())); }

 private:
  Type type_;
  Pointer slot_;
};

// Conditions and bounds are uniform. Values made inside a body leave it only through a Variable.
using Body = std::function<void()>;
void when(Bool condition, const Body& then, const Body& otherwise = {});
void doWhile(const std::function<Bool()>& body);
void forRange(Int begin, Int end, Int step, const std::function<void(Int)>& body);
void forEachBit(Int bits, const std::function<void(Int)>& body);
// Emits straight-line code at the start of the routine, where it runs once.
void atEntry(const Body& body);

// Makes the routine a coroutine, whose frame is allocate(allocator, size). The frame starts with a function that
// takes the frame and continues after suspend(), and that pointer is null once the routine has ended.
void asCoroutine(Pointer allocate, Pointer allocator, const Body& body);
void suspend();

}  // namespace vkreel::soft::jit
