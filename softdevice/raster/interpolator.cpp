#include "softdevice/raster/interpolator.h"

#include <algorithm>

namespace vkreel::soft {

using namespace jit;

Interpolator::Interpolator(Pointer primitive, const Shader* shader) : primitive_(primitive) {
  const auto component = [&](int vertex, uint32_t index) {
    return Float(loadConstant(kFloat, read(primitive, &Primitive::vertices, vertex) + index * kVertexGroup * 4));
  };
  for (int i = 0; i < 2; ++i) {
    origin_[i] = max(read(primitive, i == 0 ? &Primitive::x : &Primitive::y) >> kSubpixelBits, 0);
    w_[i] = component(i + 1, 3);
  }
  for (const InterfaceSlot& slot : interpolatedInputs(shader)) {
    const uint32_t index = VertexLayout::kFirstVarying + attributes_.size();
    const Pointer provoking = read(primitive, &Primitive::provoking);
    const Float first =
        slot.isFlat ? Float(loadConstant(kFloat, provoking + index * kVertexGroup * 4)) : component(0, index);
    attributes_.push_back(
        {slot.varying, slot.isFlat, first, {component(1, index) - first, component(2, index) - first}});
  }
}

Float Interpolator::slope(Primitive::Plane plane, int axis) const {
  return read(primitive_, axis == 0 ? &Primitive::perX : &Primitive::perY, plane);
}

Float Interpolator::plane(Primitive::Plane plane, const PixelPoint& point) const {
  const Float dx = toFloat(point.x - origin_[0]) + point.offsetX;
  const Float dy = toFloat(point.y - origin_[1]) + point.offsetY;
  return read(primitive_, &Primitive::atOrigin, plane) + (slope(plane, 0) * dx + slope(plane, 1) * dy);
}

Float Interpolator::weight(int index, const PixelPoint& point) const {
  return plane(Primitive::Plane(Primitive::kSecondWeightOverW + index), point) *
         (1.0F / plane(Primitive::kInverseW, point));
}

Value Interpolator::attribute(const InterfaceSlot& slot, const PixelPoint& point) const {
  const auto found = std::ranges::find(attributes_, slot.varying, &Attribute::varying);
  if (found == attributes_.end()) return {};
  if (found->isFlat) return found->first;
  const auto term = [&](int index) {
    const Float share = slot.isNoPerspective
                            ? plane(Primitive::Plane(Primitive::kSecondWeightOverW + index), point) * w_[index]
                            : weight(index, point);
    return found->differences[index] * share;
  };
  return found->first + (term(0) + term(1));
}

}  // namespace vkreel::soft
