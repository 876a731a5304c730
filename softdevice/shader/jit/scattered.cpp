#include "softdevice/shader/jit/scattered.h"

#include <vector>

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

// Lanes `first`, `first` + 4 and so on, with four words each.
Value loadEveryFourth(Pointer base, Pointer offsets, int first, int count) {
  std::vector<Value> parts;
  for (int lane = first; lane < lanes(); lane += 4) {
    const Value run = load(kInt.withLanes(count), base + Int(loadShared(kInt, offsets + lane * 4)));
    parts.push_back(fromLanes(run, [=](int word) { return word < count ? word : -1; }, 4));
  }
  for (size_t size = parts.size(); size > 1; size /= 2) {
    for (size_t i = 0; i < size / 2; ++i) parts[i] = concatenate(parts[2 * i], parts[2 * i + 1]);
  }
  return parts[0];
}

}  // namespace

Int gatherLikelyRow(Pointer base, Int offset, Bool mask) {
  const Variable<Int> words(spread(Int(0)));
  when(
      isWholeRow(base, offset, mask), [&] { words.set(Int(load(varying(kInt), base + Int(extract(offset, 0))))); },
      [&] { words.set(Int(gather(kInt, base + offset, mask))); });
  return words.get();
}

void scatterLikelyRow(Pointer base, Int offset, Int word, Bool mask) {
  when(
      isWholeRow(base, offset, mask), [&] { store(base + Int(extract(offset, 0)), spread(word)); },
      [&] { scatter(base + offset, word, mask); });
}

std::array<Int, 4> gatherRun(Pointer base, Int offset, int count, Bool mask) {
  if (count == 2) {
    const Value pairs = reinterpret(gather(kInt64, base + offset, mask), kInt.withLanes(2 * lanes()));
    return {Int(fromLanes(pairs, [](int lane) { return 2 * lane; })),
            Int(fromLanes(pairs, [](int lane) { return 2 * lane + 1; }))};
  }
  const Pointer offsets = stackBytes(lanes() * 4);
  store(offsets, spread(select<Int>(mask, offset, 0)));
  const Pointer readable = select(any(mask), base, offsets);
  std::array<Value, 4> rows;
  for (int i = 0; i < 4; ++i) rows[i] = loadEveryFourth(readable, offsets, i, count);
  std::array<Int, 4> words;
  for (int word = 0; word < count; ++word) {
    const Value transposed =
        interleave(interleave(rows[0], rows[1], word / 2, 1), interleave(rows[2], rows[3], word / 2, 1), word % 2, 2);
    words[word] = select<Int>(mask, Int(transposed), 0);
  }
  return words;
}

}  // namespace vkreel::soft::jit
