// SPDX-License-Identifier: Apache-2.0
#pragma once

// Physical space as formats describe it. Ours is LPS, in millimetres.

#include "grid/Vector3.h"
#include "io/Volume.h"

#include <optional>

namespace varseg
{
/** A grid's first three axes: the step from one voxel to the next along each, and the first voxel's centre. */
struct Affine
{
  std::array<Vector3, 3> steps{};
  Vector3                origin{};

  Vector3
  operator()(const Vector3 & index) const
  {
    return origin + index[0] * steps[0] + index[1] * steps[1] + index[2] * steps[2];
  }
  /** From LPS to RAS, or back. */
  Affine
  Turned() const;
  /** Finite, and not flat. */
  bool
  SpansVolume() const;
  /** The axes are not at right angles, beyond what rounding explains. */
  bool
  IsSheared() const;
};

Affine
AffineOf(const Geometry & geometry);

/** Axes beyond the third have spacing 1. A plane stays one if it is axial, and else gets a third axis of size 1. */
Geometry
GridOf(const std::vector<std::size_t> & size, const Affine & affine);

/** Of a length's name as formats spell it, in any case; nothing for one that is no length. */
std::optional<double>
MillimetersPer(const std::string & unit);

/** Of a time's name, in the same way; 1 for one that is not known. */
double
SecondsPer(const std::string & unit);

/** Turns a geometry whose axes count in these many millimetres into millimetres, and keeps the bare numbers as another
 * grid. */
void
ApplyUnits(Volume & volume, const Vector3 & millimeters);
} // namespace varseg
