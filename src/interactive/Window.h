#pragma once

#include "interactive/Patch.h"
#include "interactive/Scan.h"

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

/** A fixed number of cells laid over an extent, which may pass the scan's border. Scaling the cells to the object lets
 * one network serve a nodule and a liver, in the same time. */
class Window
{
public:
  Window(const Lattice & scan, const Extent & extent);

  static std::ptrdiff_t
  CellsAnAxis(int dimension);

  /** Of spacing 1. */
  const Lattice &
  Cells() const
  {
    return m_Cells;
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
  /** May lie beyond the cells. */
  Index
  CellOf(const Index & voxel) const
  {
    Index cell{};
    for (int axis = 0; axis < m_Cells.dimension; ++axis)
    {
      cell[axis] = std::lround(ToCell(axis, static_cast<double>(voxel[axis])));
    }
    return cell;
  }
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
  Sample(const Window & other, const Field & values, Field beyond) const;
  /** The cells' values at the voxels of a box. */
  Field
  Enlarge(const Field & values, const Box & box) const;

private:
  /** For each axis, the voxels that are read: a few for each cell, however large it is. */
  using Picks = std::vector<std::vector<std::ptrdiff_t>>;

  template <typename ReadRow>
  Field
  Gather(const Picks & picks, ReadRow && readRow) const;
  Field
  SamplePicks(const Patch & patch, const Picks & picks) const;

  Lattice m_Scan;
  Extent  m_Extent;
  Lattice m_Cells;
  Picks   m_Picks;
};

/** How likely each of a window's cells is to be in the object. */
struct Belief
{
  Window window;
  Field  probability;
};
} // namespace varseg::interactive
