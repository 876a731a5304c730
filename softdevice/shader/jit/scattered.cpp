#include "softdevice/shader/jit/scattered.h"

#include <llvm/IR/IntrinsicsX86.h>

#include <vector>

#include "softdevice/shader/jit/llvm_state.h"

namespace vkreel::soft::jit {
namespace {

Bool isWholeRow(Pointer base, Int offset, Bool mask) {
  if (!base.isUniform() || offset.isUniform()) return false;
  return !any(!(mask & (offset == Int(extract(offset, 0)) + laneIndex() * 4)));
}

// In each group of four lanes, takes turns between the two vectors' first or second halves, `width` lanes at a time.
Value interleave(Value a, Value b, int half, int width) {
  return fromLanes(concatenate(a, b), [=](int lane) {
    const int turn = lane % 4 / width;
    return turn % 2 * lanes() + lane / 4 * 4 + half * 2 + turn / 2 + lane % width;
  });
}

// Each lane's address, with one base and its offset read back from the stack. That is one instruction for a lane, where
// taking a pointer out of a vector is three or four.
class LaneAddresses {
 public:
  // Lanes outside the mask get the address of `spare`, or one on the stack if the mask is empty.
  LaneAddresses(Pointer base, Int offset, Bool mask, Int spare)
      : type_(offset.type().withLanes(1)), offsets_(stackBytes(lanes() * type_.bits / 8)) {
    store(offsets_, spread(select(mask, offset, spare)));
    base_ = select(any(mask), base, offsets_);
  }
  Pointer operator[](int lane) const { return base_ + Int(loadShared(type_, offsets_ + lane * type_.bits / 8)); }

 private:
  Type type_;
  Pointer offsets_;
  Pointer base_;
};

// 0 if the mask is empty.
Int offsetOfAnyLane(Int offset, Bool mask) {
  if (mask.isUniform()) return select<Int>(mask, offset, 0);
  const Int lane = countTrailingZeros(laneBits(mask)) & (lanes() - 1);
  return select<Int>(any(mask), Int(extract(offset, lane)), 0);
}

// `count` elements, of which the nth is that of the lane `laneOf(n)`.
Value loadEach(Type element, const LaneAddresses& addresses, int count, const std::function<int(int)>& laneOf) {
  Value elements = zero(element.withLanes(count));
  for (int i = 0; i < count; ++i) elements = insert(elements, i, load(element, addresses[laneOf(i)]));
  return elements;
}

// The lanes are loaded in the order that lets one shuffle within each group of four pick the first or the second words.
std::array<Int, 4> loadPairs(const LaneAddresses& addresses) {
  const auto half = [&](int first) {
    const auto laneOf = [=](int i) { return i / 2 * 4 + first + i % 2; };
    return reinterpret(loadEach({Type::kFloat, 64}, addresses, lanes() / 2, laneOf), varying(kFloat));
  };
  const Value low = half(0);
  const Value both = concatenate(low, half(2));
  const auto word = [&](int index) {
    return Int(fromLanes(both, [=](int lane) { return lane / 2 % 2 * lanes() + lane / 4 * 4 + lane % 2 * 2 + index; }));
  };
  return {word(0), word(1)};
}

// Lanes `first`, `first` + 4 and so on, with four words each.
Value loadEveryFourth(const LaneAddresses& addresses, int first, int count) {
  std::vector<Value> parts;
  for (int lane = first; lane < lanes(); lane += 4) {
    const Value run = load(kInt.withLanes(count), addresses[lane]);
    parts.push_back(fromLanes(run, [=](int word) { return word < count ? word : -1; }, 4));
  }
  for (size_t size = parts.size(); size > 1; size /= 2) {
    for (size_t i = 0; i < size / 2; ++i) parts[i] = concatenate(parts[2 * i], parts[2 * i + 1]);
  }
  return parts[0];
}

std::array<Int, 4> loadRuns(const LaneAddresses& addresses, int count) {
  std::array<Value, 4> rows;
  for (int i = 0; i < 4; ++i) rows[i] = loadEveryFourth(addresses, i, count);
  std::array<Int, 4> words;
  for (int word = 0; word < count; ++word) {
    const Value low = interleave(rows[0], rows[1], word / 2, 1);
    words[word] = Int(interleave(low, interleave(rows[2], rows[3], word / 2, 1), word % 2, 2));
  }
  return words;
}

}  // namespace

Value gatherAt(Type element, Pointer base, Int offset, Bool mask) {
  if (hasFastGathers() || !base.isUniform()) return gather(element, base + offset, mask);
  const LaneAddresses addresses(base, offset, mask, offsetOfAnyLane(offset, mask));
  return select(mask, loadEach(element, addresses, lanes(), std::identity()), zero(element));
}

Int gatherFew(Pointer base, Int offset, Bool mask, Int rest) {
  if (hasFastGathers()) return select(mask, Int(gather(kInt, base + offset, mask)), rest);
  const Pointer offsets = stackBytes(lanes() * 4);
  const Pointer words = stackBytes(lanes() * 4);
  store(offsets, spread(offset));
  store(words, spread(rest));
  forEachBit(laneBits(spread(mask)),
             [&](Int lane) { store(words + lane * 4, load(kInt, base + Int(load(kInt, offsets + lane * 4)))); });
  return Int(load(varying(kInt), words));
}

Int lookUp16(Pointer table, Int index) {
  if (index.isUniform()) return Int(loadConstant(kInt, table + index * 4));
  const auto permute = [&](llvm::Intrinsic::ID instruction, int first, Int indices) {
    const Value entries = loadConstant(indices.type(), table + first * 4);
    return Int(Value(ir().CreateIntrinsic(instruction, {}, {entries.raw(), indices.raw()})));
  };
  const auto lookUpEight = [&](int firstLane) {
    const Int indices(fromLanes(index, [=](int lane) { return firstLane + lane; }, 8));
    const Int low = permute(llvm::Intrinsic::x86_avx2_permd, 0, indices);
    return select((indices << 28) < 0, permute(llvm::Intrinsic::x86_avx2_permd, 8, indices), low);
  };
  if (lanes() == 4 || state().vectorLanes == 4) return Int(gatherAt(kInt, table, index * 4, true));
  if (lanes() == 8) return lookUpEight(0);
  if (state().vectorLanes == 16) return permute(llvm::Intrinsic::x86_avx512_permvar_si_512, 0, index);
  const Int low = lookUpEight(0);
  return Int(concatenate(low, lookUpEight(8)));
}

Int gatherLikelyRow(Pointer base, Int offset, Bool mask) {
  const Variable<Int> words(spread(Int(0)));
  when(
      isWholeRow(base, offset, mask), [&] { words.set(Int(load(varying(kInt), base + Int(extract(offset, 0))))); },
      [&] { words.set(Int(gatherAt(kInt, base, offset, mask))); });
  return words.get();
}

void scatterLikelyRow(Pointer base, Int offset, Int word, Bool mask) {
  when(
      isWholeRow(base, offset, mask), [&] { store(base + Int(extract(offset, 0)), spread(word)); },
      [&] { scatter(base + offset, word, mask); });
}

std::array<Int, 4> gatherRun(Pointer base, Int offset, int count, Bool mask) {
  if (count == 2 && hasFastGathers()) {
    const Value pairs = reinterpret(gather(kInt64, base + offset, mask), kInt.withLanes(2 * lanes()));
    return {Int(fromLanes(pairs, [](int lane) { return 2 * lane; })),
            Int(fromLanes(pairs, [](int lane) { return 2 * lane + 1; }))};
  }
  const LaneAddresses addresses(base, offset, mask, 0);
  std::array<Int, 4> words = count == 2 ? loadPairs(addresses) : loadRuns(addresses, count);
  for (int word = 0; word < count; ++word) words[word] = select<Int>(mask, words[word], 0);
  return words;
}

}  // namespace vkreel::soft::jit
