#include "softdevice/texture/cube_map.h"

namespace vkreel::soft {

using namespace jit;

CubeFace::CubeFace(const Vector3& direction) {
  const auto& [x, y, z] = direction;
  isZ_ = (abs(z) >= abs(x)) & (abs(z) >= abs(y));
  isY_ = (!isZ_) & (abs(y) >= abs(x));
  isNegative_ = select(isZ_, z, select(isY_, y, x)) < 0.0F;
  projected_ = project(direction);
}

Vector3 CubeFace::project(const Vector3& vector) const {
  const auto& [x, y, z] = vector;
  const auto outwards = [&](Float value) { return select(isNegative_, -value, value); };
  return {select(isZ_, outwards(x), select(isY_, x, -outwards(z))), select(isY_, outwards(z), -y),
          outwards(select(isZ_, z, select(isY_, y, x)))};
}

Int CubeFace::layer() const { return select<Int>(isZ_, 4, select<Int>(isY_, 2, 0)) + resize(isNegative_, 32); }

Vector3 CubeFace::coordinates() const {
  const Float scale = 0.5F / projected_[2];
  return {projected_[0] * scale + 0.5F, projected_[1] * scale + 0.5F, 0.0F};
}

Vector3 CubeFace::derivatives(const Vector3& change) const {
  const Vector3 delta = project(change);
  const Float scale = 0.5F / (projected_[2] * projected_[2]);
  const auto along = [&](int axis) { return (projected_[2] * delta[axis] - projected_[axis] * delta[2]) * scale; };
  return {along(0), along(1), 0.0F};
}

// Turns the texel's centre back into a direction, and selects a face again.
CubeTexel crossCubeEdge(const CubeTexel& texel, Int size) {
  const Float n = toFloat(size);
  const Float s = toFloat(texel.x * 2 + 1 - size);
  const Float t = toFloat(texel.y * 2 + 1 - size);
  const auto outwards = [&](Float value) { return select((texel.face & 1) != 0, -value, value); };
  const Bool isX = texel.face < 2;
  const Bool isZ = texel.face >= 4;
  const CubeFace neighbour({select(isX, outwards(n), select(isZ, outwards(s), s)), select(isX | isZ, -t, outwards(n)),
                            select(isX, -outwards(s), select(isZ, outwards(n), outwards(t)))});
  const Vector3 place = neighbour.coordinates();
  const Bool isInside = below(texel.x, size) & below(texel.y, size);
  const auto index = [&](Int own, Float coordinate) {
    return select(isInside, own, clamp(toInt(coordinate * n), 0, size - 1));
  };
  return {index(texel.x, place[0]), index(texel.y, place[1]), select(isInside, texel.face, neighbour.layer())};
}

}  // namespace vkreel::soft
