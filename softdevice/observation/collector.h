// Keeps the vertices and primitives of every stage of an observed draw, and what it did to each pixel.
#pragma once

#include "softdevice/observation/judge.h"

namespace vkreel::soft {

class Collector final : public Judge {
 public:
  // `inputs` is the draw again, with a vertex routine that only fetches. It is null for a mesh draw.
  Collector(const Rect& area, uint32_t layer, const Draw& draw, const Draw* inputs,
            const std::array<const Shader*, kStageCount>& shaders);

  void assembled(std::span<const Segment> segments, const PrimitiveList& shaded) override;
  void leveled(const TessellationLevels& levels) override;
  void tessellated(const PrimitiveList& primitives) override;
  void beginMeshlet(const Workgroup* task, const Workgroup& mesh) override;
  void finished(const Draw& draw, const PrimitiveList& primitives, uint32_t stream) override;

 private:
  void rasterized(const Primitive& primitive, const Tile& tile, const FragmentReport& report) override;

  void addStage(observer::Stage stage, uint32_t size, const VertexLayout& layout, std::span<const InterfaceSlot> slots);
  void findRunEnds(const Draw& draw);
  // Gives the number of the list's first vertex, or nothing if the stage is full.
  std::optional<uint32_t> addVertices(size_t stage, const PrimitiveList& list);
  void addPrimitives(size_t stage, const PrimitiveList& list);
  void addAssembled(const Segment& segment, const PrimitiveList& shaded, uint32_t number, uint32_t firstVertex);

  uint32_t layer_;
  const Draw* inputs_;
  Assembler assembler_;
  Arena memory_;
  std::vector<std::vector<uint32_t>> components_;  // for each stage, where its columns are in its layout
  uint32_t view_ = 0;
  bool provokesLast_;
  uint32_t firstOrigin_ = 0;  // the number of the first primitive of the latest list before the last stage
};

}  // namespace vkreel::soft
