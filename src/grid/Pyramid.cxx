// SPDX-License-Identifier: Apache-2.0
#include "grid/Pyramid.h"

#include <cmath>

namespace varseg
{
Index
Halvings(const Lattice & coarse, const Lattice & fine)
{
  Index halvings{};
  for (int axis = 0; axis < fine.dimension; ++axis)
  {
    halvings[axis] = std::lround(std::log2(coarse.spacing[axis] / fine.spacing[axis]));
  }
  return halvings;
}

Lattice
Halved(const Lattice & fine)
{
  constexpr std::ptrdiff_t shortestHalved = 16;
  Lattice                  coarse = fine;
  for (int axis = 0; axis < fine.dimension; ++axis)
  {
    if (fine.spacing[axis] < 1.6 * fine.SmallestSpacing() && fine.size[axis] >= shortestHalved)
    {
      coarse.size[axis] = (fine.size[axis] + 1) / 2;
      coarse.spacing[axis] *= 2.0;
    }
  }
  return coarse.Resized(coarse.size);
}
} // namespace varseg
