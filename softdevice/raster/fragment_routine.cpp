// The loops of the routine: primitives, rows of blocks, the blocks that a primitive may touch, and vectors of pixels.
// One 16-wide step judges a whole row of blocks against the edges and the depth bounds, whatever the lane count.
#include "softdevice/raster/fragment_routine.h"

#include "softdevice/raster/fragment_operations.h"
#include "softdevice/raster/tile.h"

namespace vkreel::soft {
namespace {

using namespace jit;

// The edge functions and the box of a primitive, in whole pixels from the corner of the tile.
class Edges {
 public:
  Edges(Pointer primitive, Int tileX, Int tileY, std::span<const Sample> samples) {
    for (int side = 0; side < 4; ++side) {
      box_[side] =
          clamp(resize(read(primitive, &Primitive::box, side), 32) - (side % 2 == 0 ? tileX : tileY), 0, kTileSize);
    }
    for (int edge = 0; edge < 3; ++edge) {
      a_[edge] = read(primitive, &Primitive::a, edge);
      b_[edge] = read(primitive, &Primitive::b, edge);
      for (const Sample& sample : samples) {
        const Int exact = read(primitive, &Primitive::c, edge) +
                          resize(a_[edge], 64, true) * (tileX * kSubpixels + sample.x) +
                          resize(b_[edge], 64, true) * (tileY * kSubpixels + sample.y);
        // Steps of whole pixels are multiples of kSubpixels, so dropping the low bits changes no sign. Nor does the
        // limit, which is more than the function can change across a tile.
        c_[edge].push_back(resize(clamp(exact >> kSubpixelBits, -(1 << 30), 1 << 30), 32));
      }
    }
  }

  Int top() const { return box_[1] & -kBlockSize; }
  Int bottom() const { return box_[3]; }

  // `x` and `y` are the first pixel of each block. Each edge is tested at the corner that is furthest inside it.
  Bool mayTouchBlocks(Int x, Int y) const {
    Int signs = (x + (kBlockSize - 1) - box_[0]) | (box_[2] - 1 - x);
    for (int edge = 0; edge < 3; ++edge) {
      Int best = c_[edge][0];
      for (const Int c : c_[edge]) best = max(best, c);
      best = best + (max(a_[edge], 0) + max(b_[edge], 0)) * (kBlockSize - 1);
      signs = signs | (a_[edge] * x + (b_[edge] * y + best));
    }
    return signs >= 0;
  }

  // The pixels are at uniform (x, y) plus constant (dx, dy), which leaves only additions for the inner loop.
  Bool covers(size_t sample, Int x, Int y, Int dx, Int dy) const {
    Int signs = 0;
    for (int edge = 0; edge < 3; ++edge)
      signs = signs | ((a_[edge] * dx + b_[edge] * dy) + (a_[edge] * x + b_[edge] * y + c_[edge][sample]));
    return (signs >= 0) & below(dx + (x - box_[0]), box_[2] - box_[0]) & below(dy + (y - box_[1]), box_[3] - box_[1]);
  }

 private:
  std::array<Int, 4> box_;
  std::array<Int, 3> a_;
  std::array<Int, 3> b_;
  std::array<std::vector<Int>, 3> c_;
};

void drawPrimitive(const FragmentProgram& program, Pointer primitive, std::span<const Sample> samples) {
  const Int tileX = read(program.tile, &Tile::x);
  const Int tileY = read(program.tile, &Tile::y);
  const std::vector<Sample> centres(samples.size(), Sample(1, 0));
  const Edges edges(primitive, tileX, tileY, program.state.coversWholePixels ? centres : samples);
  const FragmentOperations operations(program, primitive, samples);
  const Int blockColumns = laneIndex(kBlocksPerRow) * kBlockSize;
  const Int dx = eachLane(columnInBlock<int>);
  const Int dy = eachLane(rowInBlock<int>);

  forRange(edges.top(), edges.bottom(), kBlockSize, [&](Int top) {
    const Int firstBlock = top * (kBlocksPerRow / kBlockSize);
    const Bool candidates = edges.mayTouchBlocks(blockColumns, top) &
                            operations.mayPassDepth(firstBlock, tileX + blockColumns, tileY + top);
    forEachBit(laneBits(candidates), [&](Int column) {
      const Int block = firstBlock + column;
      forRange(0, kBlockPixels, lanes(), [&](Int first) {
        const Int x = column * kBlockSize + columnInBlock(first);
        const Int y = top + rowInBlock(first);
        Fragments fragments = {.x = tileX + x + dx, .y = tileY + y + dy, .indexInTile = block * kBlockPixels + first};
        for (size_t sample = 0; sample < samples.size(); ++sample)
          fragments.coverage.push_back(edges.covers(sample, x, y, dx, dy));
        operations.run(fragments);
      });
      operations.finishBlock(block);
    });
  });
}

}  // namespace

void emitFragmentRoutine(const Shader* shader, const FragmentState& state, std::span<const ImageState> images) {
  const FragmentProgram program(shader, state, images, argument(0), argument(1));
  const Variable<Pointer> next(argument(2));
  doWhile([&] {
    const Pointer primitive(loadConstant(kPointer, next.get()));
    // With sample shading, a primitive is drawn once for each sample.
    const uint32_t together = program.shadesSamples ? 1 : state.samples;
    forRange(0, state.samples, together, [&](Int first) {
      std::vector<Sample> samples;
      samples.reserve(together);
      for (uint32_t i = 0; i < together; ++i) samples.emplace_back(state.samples, first + i);
      drawPrimitive(program, primitive, samples);
    });
    next.set(next.get() + int{sizeof(void*)});
    const Bool isCancelled =
        Int(loadShared(kInt, read(read(program.bindings, &ShaderBindings::services), &DeviceServices::cancelled))) != 0;
    return (Int(reinterpret(next.get(), kInt64)) != Int(reinterpret(argument(3), kInt64))) & !isCancelled;
  });
  store(address(program.tile, &Tile::samplesPassed), program.samplesPassed.get());
  store(address(program.tile, &Tile::invocations), program.invocations.get());
}

}  // namespace vkreel::soft
