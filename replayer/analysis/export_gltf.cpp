// "GLB File Format Specification" of glTF 2.0: one mesh for each fate, so that a viewer can hide any of them.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "format/error.h"
#include "replayer/analysis/export.h"
#include "replayer/analysis/shape.h"

namespace vkreel::analysis {
namespace {

constexpr uint32_t kFloatComponents = 5126;
constexpr uint32_t kVertexBuffer = 34962;

using Meshes = std::map<Fate, std::vector<Point>>;

template <class Visit>
void writeEach(ValueWriter& out, const char* key, const Meshes& meshes, Visit visit) {
  out.key(key).list([&] {
    uint32_t index = 0;
    for (const auto& mesh : meshes) out.object([&] { visit(index++, infoOf(mesh.first), mesh.second); });
  });
}

void writeBounds(ValueWriter& out, const std::vector<Point>& points) {
  for (const bool isGreatest : {false, true}) {
    out.key(isGreatest ? "max" : "min").list([&] {
      for (size_t axis = 0; axis < 3; ++axis) {
        const auto [least, greatest] = std::ranges::minmax(points, {}, [&](const Point& point) { return point[axis]; });
        out.real(double{(isGreatest ? greatest : least)[axis]});
      }
    });
  }
}

void writeMaterial(ValueWriter& out, const FateInfo& fate) {
  out.key("name").text(fate.name);
  out.key("doubleSided").boolean(true);
  out.key("pbrMetallicRoughness").object([&] {
    const auto linear = [&](int shift) { return std::pow((fate.rgb >> shift & 255) / 255.0, 2.2); };
    writeNumbers(out.key("baseColorFactor"), std::array{linear(16), linear(8), linear(0), 1.0});
    out.key("metallicFactor").number(0);
  });
}

std::string describe(const Meshes& meshes, uint32_t mode, const std::string& name) {
  return jsonLine([&](ValueWriter& out) {
    out.key("asset").object([&] {
      out.key("version").text("2.0");
      out.key("generator").text("vkreel");
    });
    out.key("scene").number(0);
    out.key("scenes").list([&] {
      out.object([&] {
        out.key("name").text(name);
        out.key("nodes").list([&] {
          for (size_t i = 0; i < meshes.size(); ++i) out.number(i);
        });
      });
    });
    writeEach(out, "nodes", meshes, [&](uint32_t index, const FateInfo& fate, const auto&) {
      out.key("name").text(fate.name);
      out.key("mesh").number(index);
    });
    writeEach(out, "meshes", meshes, [&](uint32_t index, const FateInfo&, const auto&) {
      out.key("primitives").list([&] {
        out.object([&] {
          out.key("attributes").object([&] { out.key("POSITION").number(index); });
          out.key("mode").number(mode);
          out.key("material").number(index);
        });
      });
    });
    writeEach(out, "materials", meshes, [&](uint32_t, const FateInfo& fate, const auto&) { writeMaterial(out, fate); });
    writeEach(out, "accessors", meshes, [&](uint32_t index, const FateInfo&, const std::vector<Point>& points) {
      out.key("bufferView").number(index);
      out.key("componentType").number(kFloatComponents);
      out.key("type").text("VEC3");
      out.key("count").number(points.size());
      writeBounds(out, points);
    });
    size_t offset = 0;
    writeEach(out, "bufferViews", meshes, [&](uint32_t, const FateInfo&, const std::vector<Point>& points) {
      out.key("buffer").number(0);
      out.key("byteOffset").number(offset);
      out.key("byteLength").number(points.size() * sizeof(Point));
      out.key("target").number(kVertexBuffer);
      offset += points.size() * sizeof(Point);
    });
    out.key("buffers").list([&] { out.object([&] { out.key("byteLength").number(offset); }); });
  });
}

std::string word(size_t value) {
  const auto bytes = std::bit_cast<std::array<char, 4>>(static_cast<uint32_t>(value));
  return {bytes.begin(), bytes.end()};
}

}  // namespace

std::string toGlb(const DrawDetails& details, size_t stage) {
  const StageDetails& primitives = details.stages[stage];
  const std::string name = fmt::format("draw {} at the {} stage", details.info.number, nameOf(primitives.stage));
  const Variable* position = guessPosition(primitives);
  if (!position) throw Error(name + " has no variable that could be a position");
  const Shape shape = buildShape(details, stage, *position);
  const std::vector<uint32_t> corners = primitives.ownCorners();
  Meshes meshes;
  for (uint32_t i = 0; i < primitives.count(); ++i) {
    if (!shape.holds(primitives, i, corners)) continue;
    for (const uint32_t corner : corners)
      meshes[primitives.outcomes[i].fate].push_back(shape.points[primitives.cornersOf(i)[corner]]);
  }
  if (meshes.empty()) throw Error(name + " has no primitive with a finite position");

  const uint32_t mode =
      primitives.hasPatches ? 0 : std::array{0, 1, 4}.at(corners.size() - 1);  // points, lines, triangles
  std::string json = describe(meshes, mode, name);
  json.resize((json.size() + 3) / 4 * 4, ' ');
  std::string binary;
  for (const auto& [fate, points] : meshes)
    binary.append(reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Point));
  return "glTF" + word(2) + word(28 + json.size() + binary.size()) + word(json.size()) + "JSON" + json +
         word(binary.size()) + std::string("BIN\0", 4) + binary;
}

}  // namespace vkreel::analysis
