#include "softdevice/raster/interpolator.h"

#include <algorithm>

namespace vkreel::soft {

using namespace jit;

Interpolator::Interpolator(Pointer primitive, const Shader* shader) {
  const auto component = [&](int vertex, uint32_t index) {
    return Float(loadConstant(kFloat, read(primitive, &Primitive::vertices, vertex) + index * kVertexGroup * 4));
  };
  for (int i = 0; i < 2; ++i) {
    origin_[i] = resize(read(primitive, &Primitive::origin, i), 32);
    w_[i] = component(i + 1, 3);
  }
  for (int plane = 0; plane < Primitive::kPlaneCount; ++plane) {
    atOrigin_[plane] = read(primitive, &Primitive::atOrigin, plane);
    slopes_[0][plane] = read(primitive, &Primitive::perX, plane);
    slopes_[1][plane] = read(primitive, &Primitive::perY, plane);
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

Float Interpolator::plane(Primitive::Plane plane, const PixelPoint& point) const {
  const Float dx = toFloat(point.x - origin_[0]) + point.offsetX;
  const Float dy = toFloat(point.y - origin_[1]) + point.offsetY;
  return atOrigin_[plane] + (slopes_[0][plane] * dx + slopes_[1][plane] * dy);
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
