// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "measure/Objects.h"

namespace varseg::measure
{
/** Surface areas by Crofton's formula: from how often lines through the voxels' centres cross the boundary, in the 13
 * directions to a voxel's neighbours, and more across thick slices. Each direction counts with the share of all
 * directions that lie nearest to it. ITK's label filters take those shares from cubes whatever the spacing, so they
 * agree with this only on cubes. */
class Crofton
{
public:
  /** With a `flatAxis` of 0 or more, the faces across that axis are no boundary. */
  Crofton(const Geometry & space, int flatAxis);

  double
  Area(const Region & region) const;

private:
  struct Direction
  {
    Index  step;
    double areaPerEntry;
  };

  std::vector<Direction> m_Directions;
};
} // namespace varseg::measure
