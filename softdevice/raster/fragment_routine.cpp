// The loops of the routine: primitives, groups of 16 blocks, the blocks that a primitive may touch, and vectors of
// pixels. One 16-wide step judges a whole group against the edges and the depth bounds, whatever the lane count.
#include "softdevice/raster/fragment_routine.h"

#include "softdevice/raster/fragment_operations.h"
#include "softdevice/raster/tile.h"

namespace vkreel::soft {
namespace {

using namespace jit;

constexpr int kPrefetchDistance = 4;  // in primitives
constexpr int kWholeBlock = (1 << kBlockPixels) - 1;

// A vector whose lanes are then wanted one at a time, which is cheapest from memory.
class Table {
 public:
  explicit Table(Int values) : memory_(stackBytes(values.type().lanes * 4)) { store(memory_, values); }
  Int operator[](Int lane) const { return Int(loadShared(kInt, memory_ + lane * 4)); }

 private:
  Pointer memory_;
};

// The edge functions and the box of a primitive, in whole pixels from the corner of the tile.
class Edges {
 public:
  Edges(Pointer primitive, Int tileX, Int tileY, std::span<const Sample> samples) {
    const Int corner(insert(broadcast(tileX, 2), 1, tileY));
    const Int box(loadConstant({Type::kInt, 16, 4}, address(primitive, &Primitive::box)));
    const Int inTile = clamp(resize(box, 32) - Int(concatenate(corner, corner)), 0, kTileSize);
    for (int side = 0; side < 4; ++side) box_[side] = Int(extract(inTile, side));

    // As in Edge, with an edge in each of three lanes.
    const Int x(loadConstant(kInt.withLanes(4), address(primitive, &Primitive::x)));
    const Int y(loadConstant(kInt.withLanes(4), address(primitive, &Primitive::y)));
    const auto next = [](Int values) { return Int(shuffle(values, std::array{1, 2, 0, 3})); };
    const Int a = y - next(y);
    const Int b = next(x) - x;
    const auto wide = [](Int values) { return resize(values, 64, true); };
    const Int leavesOut = resize(select(a == 0, b, a) <= 0, 64);
    std::vector<Int> c;
    for (const Sample& sample : samples) {
      const Int exact = wide(a) * wide(tileX * kSubpixels + sample.x - x) +
                        wide(b) * wide(tileY * kSubpixels + sample.y - y) - leavesOut;
      // Steps of whole pixels are multiples of kSubpixels, so dropping the low bits changes no sign. Nor does the
      // limit, which is more than the function can change across a tile.
      c.push_back(resize(clamp(exact >> kSubpixelBits, -(1 << 30), 1 << 30), 32));
    }
    Int best = c[0];
    Int worst = c[0];
    for (const Int each : c) {
      best = max(best, each);
      worst = min(worst, each);
    }
    best = best + (max(a, 0) + max(b, 0)) * (kBlockSize - 1);
    worstFromBest_ = worst + (min(a, 0) + min(b, 0)) * (kBlockSize - 1) - best;
    for (int edge = 0; edge < 3; ++edge) {
      const auto own = [&](Int values) { return ofEdge(values, edge); };
      a_[edge] = own(a);
      b_[edge] = own(b);
      best_[edge] = own(best);
      const Int steps =
          a_[edge] * eachLane(columnInBlock<int>, kBlockPixels) + b_[edge] * eachLane(rowInBlock<int>, kBlockPixels);
      for (const Int each : c) fromBest_[edge].push_back(steps + own(each - best));
    }
  }

  // Left, top, right and bottom.
  Int box(int side) const { return box_[side]; }

  // Each function at the sample of each block that is furthest inside it. `x` and `y` are the blocks' first pixels.
  std::array<Int, 3> bestInBlocks(Int x, Int y) const {
    std::array<Int, 3> values;
    for (int edge = 0; edge < 3; ++edge) values[edge] = a_[edge] * x + b_[edge] * y + best_[edge];
    return values;
  }

  // A bit for each block that has a sample outside an edge.
  Int cutBlocks(const std::array<Int, 3>& best) const {
    return outsideAnEdge([&](int edge) { return best[edge] + ofEdge(worstFromBest_, edge); });
  }

  // A bit for each pixel of one block where that sample is outside.
  Int missedPixels(size_t sample, const std::array<Int, 3>& best) const {
    return outsideAnEdge([&](int edge) { return best[edge] + fromBest_[edge][sample]; });
  }

  Bool mayTouchBlocks(Int x, Int y, const std::array<Int, 3>& best) const {
    return (best[0] | best[1] | best[2] | (box_[2] - 1 - x) | (box_[3] - 1 - y)) >= 0;
  }
  Bool holdsPixels(Int x, Int y) const {
    return below(eachLane(columnInBlock<int>, kBlockPixels) + (x - box_[0]), box_[2] - box_[0]) &
           below(eachLane(rowInBlock<int>, kBlockPixels) + (y - box_[1]), box_[3] - box_[1]);
  }

 private:
  template <class ValueOfEdge>
  static Int outsideAnEdge(ValueOfEdge valueOf) {
    Int signs = 0;
    for (int edge = 0; edge < 3; ++edge) signs = signs | valueOf(edge);
    return laneBits(signs < 0);
  }

  static Int ofEdge(Int values, int edge) {
    return Int(fromLanes(values, [=](int) { return edge; }, kBlockPixels));
  }

  std::array<Int, 4> box_;
  std::array<Int, 3> a_;
  std::array<Int, 3> b_;
  std::array<Int, 3> best_;
  Int worstFromBest_;
  std::array<std::vector<Int>, 3> fromBest_;
};

// `x` and `y` are the block's first pixel in the framebuffer, and `coverage` has a bit for each pixel of each sample.
void drawBlock(const FragmentOperations& operations, Int block, Int x, Int y, std::span<const Int> coverage) {
  forRange(0, kBlockPixels, lanes(), [&](Int first) {
    Fragments fragments = {.x = x + columnInBlock(first) + eachLane(columnInBlock<int>),
                           .y = y + rowInBlock(first) + eachLane(rowInBlock<int>),
                           .indexInTile = block * kBlockPixels + first};
    Int anyBits = constantOf(lanes(), 0);
    for (const Int bits : coverage) {
      const Int own = resize(bits >> first, lanes());
      fragments.coverage.emplace_back(reinterpret(own, varying(kBool)));
      anyBits = anyBits | own;
    }
    when(lanes() == kBlockPixels ? Bool(true) : anyBits != 0, [&] { operations.run(fragments); });
  });
  operations.finishBlock(block, coverage[0] == kWholeBlock);
}

void drawPrimitive(const FragmentProgram& program, Pointer primitive, std::span<const Sample> samples) {
  const Int tileX = read(program.tile, &Tile::x);
  const Int tileY = read(program.tile, &Tile::y);
  const std::vector<Sample> centres(samples.size(), Sample(1, 0));
  const Edges edges(primitive, tileX, tileY, program.state.coversWholePixels ? centres : samples);
  const FragmentOperations operations(program, primitive, samples);
  const Bool isScissored = read(primitive, &Primitive::isScissored) != 0;
  // Testing the depth bounds costs about as much as testing the depths of two blocks.
  const Bool isLarge = (edges.box(2) - edges.box(0)) * (edges.box(3) - edges.box(1)) > 4 * kBlockPixels;
  // A square holds most small primitives whole. A shader that writes memory can see the order, and gets that of rows.
  const int columns = program.shader != nullptr && program.shader->writesMemory ? kGroupBlocks : 4;
  const auto columnOf = [=](auto lane) { return lane & (columns - 1); };
  const auto rowOf = [=](auto lane) { return lane >> std::countr_zero(unsigned(columns)); };

  forRange(edges.box(1) & -kBlockSize, edges.box(3), kGroupBlocks / columns * kBlockSize, [&](Int top) {
    forRange(edges.box(0) & -kBlockSize, edges.box(2), columns * kBlockSize, [&](Int left) {
      const Int firstBlock = top * (kBlocksPerRow / kBlockSize) + (left >> 2);
      const Int x = left + columnOf(laneIndex(kGroupBlocks)) * kBlockSize;
      const Int y = top + rowOf(laneIndex(kGroupBlocks)) * kBlockSize;
      const std::array<Int, 3> best = edges.bestInBlocks(x, y);
      const Variable<Int> candidates(laneBits(edges.mayTouchBlocks(x, y, best)));
      const Variable<Int> cut(-1);
      when(isLarge, [&] {
        const Bool mayPass = operations.mayPassDepth({firstBlock, columns}, tileX + x, tileY + y);
        candidates.set(candidates.get() & laneBits(Bool(broadcast(mayPass, kGroupBlocks))));
        cut.set(edges.cutBlocks(best));
      });
      const Table tables[] = {Table(best[0]), Table(best[1]), Table(best[2])};
      forEachBit(candidates.get(), [&](Int lane) {
        const Int blockX = left + columnOf(lane) * kBlockSize;
        const Int blockY = top + rowOf(lane) * kBlockSize;
        std::vector<Variable<Int>> missed;
        missed.reserve(samples.size());
        for (size_t sample = 0; sample < samples.size(); ++sample) missed.emplace_back(0);
        when((cut.get() >> lane & 1) != 0, [&] {
          const std::array<Int, 3> own = {tables[0][lane], tables[1][lane], tables[2][lane]};
          for (size_t sample = 0; sample < samples.size(); ++sample)
            missed[sample].set(edges.missedPixels(sample, own));
        });
        const Variable<Int> inBox(kWholeBlock);
        when(isScissored, [&] { inBox.set(laneBits(edges.holdsPixels(blockX, blockY))); });
        std::vector<Int> coverage;
        coverage.reserve(samples.size());
        for (const Variable<Int>& each : missed) coverage.push_back(inBox.get() & ~each.get());
        drawBlock(operations, firstBlock + rowOf(lane) * kBlocksPerRow + columnOf(lane), tileX + blockX, tileY + blockY,
                  coverage);
      });
    });
  });
}

}  // namespace

void emitFragmentRoutine(const Shader* shader, const FragmentState& state, std::span<const ImageState> images) {
  const FragmentProgram program(shader, state, images, argument(0), argument(1));
  const Variable<Pointer> next(argument(2));
  const auto bitsOf = [](Pointer pointer) { return Int(reinterpret(pointer, kInt64)); };
  const Pointer cancelled = read(read(program.bindings, &ShaderBindings::services), &DeviceServices::cancelled);
  doWhile([&] {
    const Pointer primitive(loadConstant(kPointer, next.get()));
    const Pointer ahead = next.get() + kPrefetchDistance * int{sizeof(void*)};
    const Pointer coming(loadConstant(kPointer, select(bitsOf(ahead) < bitsOf(argument(3)), ahead, next.get())));
    prefetch(coming);
    prefetch(coming + 64);
    // With sample shading, a primitive is drawn once for each sample.
    const uint32_t together = program.shadesSamples ? 1 : state.samples;
    forRange(0, state.samples, together, [&](Int first) {
      std::vector<Sample> samples;
      samples.reserve(together);
      for (uint32_t i = 0; i < together; ++i) samples.emplace_back(state.samples, first + i);
      drawPrimitive(program, primitive, samples);
    });
    next.set(next.get() + int{sizeof(void*)});
    return (bitsOf(next.get()) != bitsOf(argument(3))) & (Int(loadShared(kInt, cancelled)) == 0);
  });
  store(address(program.tile, &Tile::samplesPassed), program.samplesPassed.get());
  store(address(program.tile, &Tile::invocations), program.invocations.get());
}

}  // namespace vkreel::soft
