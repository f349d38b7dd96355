// SPDX-License-Identifier: Apache-2.0
#pragma once

// The grids on which motion is found.

#include "interactive/window/Patch.h"
#include "interactive/window/Scan.h"

namespace varseg::interactive
{
/** A box of the scan, in cells of whole voxels. */
struct CellGrid
{
  Box     box;
  Index   stride{};
  Lattice cells;

  CellGrid() = default;
  /** A cell's physical side is at most `side`, or one voxel. */
  CellGrid(const Lattice & scan, const Box & extent, double side);

  Position
  ToScan(const Index & cell) const;
  Position
  ToCells(Position voxel) const;
  /** Each cell's mean over its voxels and channels. */
  Field
  Sample(const Workers & workers, const Scan & scan) const;
};

/** The corners and weights of linear interpolation at a place. The lattice's border repeats outwards. */
class Corners
{
public:
  Corners(const Lattice & lattice, const Position & place);

  template <typename Values>
  float
  Of(const Values & values) const
  {
    float sum = 0.0F;
    for (std::size_t corner = 0; corner < m_Count; ++corner)
    {
      sum += m_Weights[corner] * static_cast<float>(values[m_Offsets[corner]]);
    }
    return sum;
  }

private:
  std::size_t                                   m_Count{ 1 };
  std::array<std::ptrdiff_t, 1 << maxDimension> m_Offsets;
  std::array<float, 1 << maxDimension>          m_Weights;
};

/** Calls visit(offset, index) for each voxel, on all threads. */
template <typename Visit>
void
ForCells(const Workers & workers, const Lattice & lattice, Visit && visit)
{
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, Index index) {
    for (; index[0] < lattice.size[0]; ++index[0], ++offset)
    {
      visit(offset, static_cast<const Index &>(index));
    }
  });
}
} // namespace varseg::interactive
