#include "replayer/diff/alignment.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>

namespace vkreel::diff {
namespace {

using namespace analysis;

constexpr size_t kSampleBytes = 1024;     // of each buffer and image, to tell draws apart
constexpr uint32_t kSampledElements = 4;  // of an array of descriptors
constexpr size_t kMostCells = 16 << 20;   // of the table of scores

enum Trait : uint8_t { kKind, kNames, kShaders, kState, kCounts, kOffsets, kConstants, kData, kTraits };
// Two commands that are the same in every trait outweigh several that are only alike, so that a move is seen as one.
constexpr std::array<int, kTraits> kWeights = {1, 6, 6, 3, 4, 2, 3, 3};
constexpr int kSameWeight = 100;
constexpr int kSameButDataWeight = 80;  // padding and unread members may hold anything

struct Item {
  void add(Trait trait, observer::Bytes bytes) {
    traits[trait] = XXH3_64bits_withSeed(bytes.data(), bytes.size(), traits[trait]);
  }
  template <class Range>
  void addAll(Trait trait, const Range& range) {
    add(trait, {reinterpret_cast<const uint8_t*>(std::data(range)), std::size(range) * sizeof *std::data(range)});
  }
  void addSample(observer::Bytes bytes) { add(kData, bytes.first(std::min(bytes.size(), kSampleBytes))); }
  void addShape(Trait trait, const observer::Image& image) {
    addAll(trait, std::array<uint32_t, 3>{image.format, image.extent.width, image.extent.height});
  }

  using Traits = std::array<uint64_t, kTraits>;
  Traits withoutData() const {
    Traits others = traits;
    others[kData] = 0;
    return others;
  }

  uint32_t node = 0;
  Instant before;
  Traits traits = {};
};

int scoreOf(const Item& a, const Item& b) {
  if (a.withoutData() == b.withoutData()) return a.traits == b.traits ? kSameWeight : kSameButDataWeight;
  int score = 0;
  for (size_t i = 0; i < kTraits && a.traits[kKind] == b.traits[kKind]; ++i)
    score += a.traits[i] == b.traits[i] ? kWeights[i] : 0;
  return score;
}

class Describer {
 public:
  Describer(Side& side, uint32_t device) : side_(side), index_(device), device_(side.device(device)) {}

  std::vector<Item> items() {
    std::vector<Item> items;
    for (uint32_t i = 0; i < side_.frame().nodes.size(); ++i) {
      const Node& node = side_.frame().nodes[i];
      if (node.before.device != index_ || !mayWrite(node)) continue;
      // Going into a pass would mean drawing, and what a pass reads seldom changes within it.
      if (node.pass == kNone || node.kind == Node::kPass) side_.seek(node.before);
      items.push_back(describe(i));
    }
    return items;
  }

 private:
  bool mayWrite(const Node& node) {
    if (node.kind == Node::kDraw || node.kind == Node::kPass) return true;
    if (node.kind != Node::kAction && node.kind != Node::kCall) return false;
    const observer::Event& event = side_.eventAt(node.before);
    if (node.kind == Node::kCall) return !event.sources.empty();
    return event.dispatch || (node.children.empty() && !node.title.starts_with("vkCmdDraw"));
  }

  Item describe(uint32_t index) {
    const Node& node = side_.frame().nodes[index];
    const observer::Event& event = side_.eventAt(node.before);
    Item item = {index, node.before};
    item.addAll(kKind, node.kind == Node::kDraw   ? "draw"
                       : node.kind == Node::kPass ? "pass"
                       : event.dispatch           ? "dispatch"
                                                  : node.title);
    for (const std::string& label : side_.frame().labelsOf(index)) item.addAll(kNames, label);
    for (size_t i = 0; node.pass != kNone && i < side_.frame().passes[node.pass].attachments.size(); ++i)
      item.addShape(kNames, side_.frame().passes[node.pass].attachments[i].image);
    for (const observer::Source& source : event.sources) {
      item.addAll(kCounts, std::array{source.bytes.size()});
      item.addShape(kCounts, source.image);
      if (!source.image.exists()) item.addSample(source.bytes);
    }
    if (event.dispatch) item.addAll(kCounts, *event.dispatch);
    if (node.kind == Node::kDraw) {
      const observer::DrawArguments& a = event.draw;
      item.addAll(kCounts, std::array{a.count, a.instanceCount, a.groups[0], a.groups[1], a.groups[2]});
      item.addAll(kOffsets, std::array<int64_t, 3>{a.first, a.vertexOffset, a.firstInstance});
    }
    if (node.kind == Node::kDraw || event.dispatch) addState(item, node.before.event);
    return item;
  }

  void addState(Item& item, size_t event) {
    const observer::DrawState state = device_.state(event);
    for (const observer::StateField& field : state.fields) item.addAll(kState, field.values);
    item.addAll(kConstants, state.pushConstants);
    for (const observer::VertexAttribute& attribute : state.attributes)
      item.addSample(attribute.buffer.first(std::min<size_t>(attribute.buffer.size(), attribute.stride)));
    for (const observer::BoundShader& shader : state.shaders) {
      uint64_t& code = hashes_[shader.spirv.data()];
      if (code == 0) code = XXH3_64bits(shader.spirv.data(), shader.spirv.size_bytes());
      item.addAll(kShaders, std::array{code});
      for (size_t binding = 0; binding < shader.bindings.size(); ++binding) {
        for (uint32_t element = 0; element < std::min(shader.bindings[binding].count, kSampledElements); ++element) {
          const observer::Descriptor descriptor = device_.descriptor(event, shader.stage, binding, element);
          item.addSample(descriptor.image.exists() ? device_.bytesOf(descriptor.image, {}) : descriptor.buffer);
        }
      }
    }
  }

  Side& side_;
  uint32_t index_;
  observer::Device& device_;
  std::map<const uint32_t*, uint64_t> hashes_;
};

enum Move : uint8_t { kPair, kOnlyA, kOnlyB };

// Needleman and Wunsch's algorithm, in a band around the diagonal if the table would be too large.
std::vector<Move> bestMoves(std::span<const Item> a, std::span<const Item> b) {
  const size_t reach = std::max<size_t>(kMostCells / (a.size() + 1) / 2, b.size() / (a.size() + 1) + 64);
  const auto firstOf = [&](size_t row) {
    return std::max(row * b.size() / std::max<size_t>(a.size(), 1), reach) - reach;
  };
  constexpr int64_t kUnreachable = INT64_MIN / 2;
  std::vector<std::vector<Move>> moves(a.size() + 1);
  std::vector<int64_t> above(b.size() + 1, kUnreachable);
  std::vector<int64_t> scores = above;
  for (size_t i = 0; i <= a.size(); ++i) {
    const size_t first = firstOf(i);
    const size_t last = i == a.size() ? b.size() : std::min(first + 2 * reach, b.size());
    if (first > 0) scores[first - 1] = kUnreachable;
    for (size_t j = first; j <= last; ++j) {
      const int gain = i > 0 && j > 0 ? scoreOf(a[i - 1], b[j - 1]) : 0;
      const std::array<int64_t, 3> options = {gain > 0 ? above[j - 1] + gain : kUnreachable, above[j],
                                              j > 0 ? scores[j - 1] : kUnreachable};
      const auto* best = std::ranges::max_element(options);
      scores[j] = i + j == 0 ? 0 : *best;
      moves[i].push_back(static_cast<Move>(best - options.begin()));
    }
    above.swap(scores);
  }
  std::vector<Move> path;
  for (size_t i = a.size(), j = b.size(); i + j > 0;) {
    const Move move = path.emplace_back(moves[i].at(j - firstOf(i)));
    i -= move != kOnlyB;
    j -= move != kOnlyA;
  }
  std::ranges::reverse(path);
  return path;
}

std::vector<Move> align(std::span<const Item> a, std::span<const Item> b) {
  const size_t shorter = std::min(a.size(), b.size());
  size_t head = 0;
  while (head < shorter && a[head].traits == b[head].traits) ++head;
  size_t tail = 0;
  while (head + tail < shorter && a.rbegin()[ptrdiff_t(tail)].traits == b.rbegin()[ptrdiff_t(tail)].traits) ++tail;
  std::vector<Move> moves = bestMoves(a.subspan(head, a.size() - head - tail), b.subspan(head, b.size() - head - tail));
  moves.insert(moves.begin(), head, kPair);
  moves.insert(moves.end(), tail, kPair);
  return moves;
}

}  // namespace

std::vector<Step> alignFrames(Sides& sides, Both<uint32_t> devices) {
  const Both<std::vector<Item>> items = {Describer(sides[0], devices[0]).items(),
                                         Describer(sides[1], devices[1]).items()};
  std::vector<Step> steps;
  Both<size_t> next = {};
  Both<Instant> reached = {Instant{devices[0]}, {devices[1]}};
  Both<std::multimap<Item::Traits, size_t>> unpaired;
  for (const Move move : align(items[0], items[1])) {
    Step step = {.before = reached, .after = reached};
    for (const size_t side : kSides) {
      if (move == (side == 0 ? kOnlyB : kOnlyA)) continue;
      const Item& item = items[side][next[side]++];
      step.nodes[side] = item.node;
      step.before[side] = item.before;
      step.after[side] = reached[side] = {item.before.device, item.before.event + 1};
      if (move == kPair) continue;
      if (const auto twin = unpaired[1 - side].extract(item.withoutData())) {
        step.twin = steps[twin.mapped()].nodes[1 - side];
        steps[twin.mapped()].twin = item.node;
      } else {
        unpaired[side].emplace(item.withoutData(), steps.size());
      }
    }
    steps.push_back(step);
  }
  for (const size_t side : kSides) reached[side].event = sides[side].device(devices[side]).events().size();
  steps.push_back({.before = reached, .after = reached});
  return steps;
}

}  // namespace vkreel::diff
