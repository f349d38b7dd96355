// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Patch.h"
#include "interactive/window/Scan.h"

#include <cmath>

namespace varseg::interactive
{
/** The part of the scan between two corners. */
struct Extent
{
  Position low{};
  Position high{};
};

/** From the outer faces of the box's voxels. */
Extent
ExtentOf(const Box & box);

struct ProbabilityMap;

/** A fixed number of cells laid over an extent, which may pass the scan's border. Scaling the cells to the object lets
 * one network serve a nodule and a liver, in the same time. */
class Window
{
public:
  Window(const ScanLattice & scan, const Extent & extent);
  /** With so many cells along each axis, for a mosaic of tiles. */
  Window(const ScanLattice & scan, const Extent & extent, const Index & cells);

  static std::ptrdiff_t
  CellsAnAxis(int dimension)
  {
    constexpr std::array<std::ptrdiff_t, maxDimension + 1> cells{ 0, 0, 96, 32, 20, 10, 8 };
    return cells.at(dimension);
  }

  /** Of spacing 1. */
  const Lattice &
  Cells() const
  {
    return m_Cells;
  }
  const ScanLattice &
  GetScan() const
  {
    return m_Scan;
  }
  const Extent &
  GetExtent() const
  {
    return m_Extent;
  }
  /** A cell's side, in voxels. */
  double
  Step(int axis) const
  {
    return (m_Extent.high[axis] - m_Extent.low[axis]) / static_cast<double>(m_Cells.size[axis]);
  }
  /** From a coordinate among the cells to one among the voxels, and back. */
  double
  ToScan(int axis, double cell) const
  {
    return m_Extent.low[axis] + (cell + 0.5) * Step(axis);
  }
  double
  ToCell(int axis, double voxel) const
  {
    return (voxel - m_Extent.low[axis]) / Step(axis) - 0.5;
  }
  Position
  ToScan(const Index & cell) const;
  /** The cells whose centres are nearest: two along an axis where it lies between them. */
  Box
  CellsAt(const Index & voxel) const;
  /** The cells whose centres lie in the scan. One that is thinner than a cell still gets one. */
  Box
  CellsInScan() const;
  /** The geometric mean of a cell's physical sides. */
  double
  CellSide() const;
  /** The voxels that it covers; never none. */
  Box
  Voxels() const;

  /** 1 for the cells that lie in the scan and its mask, else 0. */
  Field
  Valid(const Scan & scan) const;
  /** Each of the scan's channels, less an offset of its own and over a unit that they share. */
  std::vector<Field>
  Sample(const Scan & scan) const;
  /** The share of each cell that the patch fills. */
  Field
  Sample(const Patch & patch) const;
  /** The same for a patch within one slice across `axis`, as if every slice held it. */
  Field
  SampleExtruded(const Patch & patch, int axis) const;
  /** Another window's values on these cells; `beyond` serves where it does not reach. */
  Field
  Sample(const ProbabilityMap & map, Field beyond) const;
  /** The cells' values at the voxels of a box. */
  Field
  Enlarge(const Field & values, const Box & box) const;
  /** The cells on which those values depend. */
  Box
  CellsUnder(const Box & box) const;

private:
  /** For each axis, the voxels that are read: a few for each cell, however large it is. */
  using Picks = std::vector<std::vector<std::ptrdiff_t>>;

  template <typename ReadRow>
  Field
  Gather(const Picks & picks, ReadRow && readRow) const;
  Field
  SamplePicks(const Patch & patch, const Picks & picks) const;

  ScanLattice m_Scan;
  Extent      m_Extent;
  Lattice     m_Cells;
  Picks       m_Picks;
};

/** How likely each of a window's cells is to be in the object. */
struct ProbabilityMap
{
  Window window;
  Field  probability;
};
} // namespace varseg::interactive
