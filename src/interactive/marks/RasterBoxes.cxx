// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Rasterizer.h"

#include "grid/Points.h"
#include "interactive/marks/PointPairs.h"

namespace varseg::interactive
{
namespace
{
/** Cuts a box whose axes are the lattice's to the scan, since an object cannot come near a face beyond it. */
void
CutToScan(const Lattice & scan, Cuboid & box)
{
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    box.bounds.low[axis] = std::max(box.bounds.low[axis], -0.5);
    box.bounds.high[axis] = std::min(box.bounds.high[axis], static_cast<double>(scan.size[axis]) - 0.5);
    const auto moves = [=](const Position & edge) { return std::abs(edge[axis]) > 1e-3; };
    if (std::count_if(box.halfEdges.begin(), box.halfEdges.end(), moves) != 1)
    {
      continue;
    }
    const auto   row = std::find_if(box.halfEdges.begin(), box.halfEdges.end(), moves) - box.halfEdges.begin();
    const double half = 0.5 * (box.bounds.high[axis] - box.bounds.low[axis]);
    if (half > 0.0)
    {
      box.center[axis] = box.bounds.low[axis] + half;
      box.rows[row] = box.halfEdges[row] = {};
      box.halfEdges[row][axis] = half;
      box.rows[row][axis] = 1.0 / half;
    }
  }
}

/** The index of the entry that is farthest from 0. */
int
MainAxisOf(const Position & row)
{
  const auto isNearer = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<int>(std::max_element(row.begin(), row.end(), isNearer) - row.begin());
}

/** One of a box's own axes, as the lattice sees it. */
struct BoxSide
{
  /** The physical distance along it, for a step along each of the lattice's axes. */
  Position row;
  /** The step among the voxels for a physical unit along it. */
  Position unitEdge;
  double   half;

  /** A voxel's thickness along it. */
  double
  Voxel() const
  {
    return std::abs(row[MainAxisOf(row)]);
  }
  bool
  IsFlat() const
  {
    return half < 0.25 * Voxel();
  }
};

/** If the box is flat along one side alone, and stays within one slice, makes it that slice's. Returns the lattice's
 * axis across it, or -1. */
int
SnapToSlice(std::vector<BoxSide> & sides, Position & center)
{
  const auto flat = std::find_if(sides.begin(), sides.end(), std::mem_fn(&BoxSide::IsFlat));
  if (std::count_if(sides.begin(), sides.end(), std::mem_fn(&BoxSide::IsFlat)) != 1)
  {
    return -1;
  }
  const int axis = MainAxisOf(flat->row);
  double    tilt = 0.0;
  for (const BoxSide & side : sides)
  {
    tilt += std::abs(side.half * side.unitEdge[axis]);
  }
  if (!(tilt < 0.5))
  {
    return -1;
  }
  for (BoxSide & side : sides)
  {
    side.row[axis] = side.unitEdge[axis] = 0.0;
  }
  *flat = { {}, {}, 0.5 };
  flat->row[axis] = flat->unitEdge[axis] = 1.0;
  center[axis] = std::floor(center[axis] + 0.5);
  return axis;
}
} // namespace

std::pair<Cuboid, int>
Rasterizer::CuboidOf(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const
{
  const std::string what = mark.isOutside ? "background box" : "box";
  RequireTwoPoints(mark, what.c_str());
  const std::size_t   axes = m_First.size();
  std::vector<double> numbers;
  for (const itk::SegmentationPoint & corner : mark.points)
  {
    RequireAxes(m_Geometry, what + "'s corner", corner);
    numbers.insert(numbers.end(), corner.begin(), corner.end());
  }
  numbers.insert(numbers.end(), mark.axes.begin(), mark.axes.end());
  const Frame               own = FrameOfBox(numbers, axes);
  const std::vector<double> corner = own.ToIndex(mark.points[0]);
  const std::vector<double> center = Between(corner, own.ToIndex(mark.points[1]), 0.5);
  const auto inLattice = [&](const std::vector<double> & at) { return ToLattice(m_Frame.ToIndex(own.ToPoint(at))); };
  Position   middle = inLattice(center);
  const auto origin = own.ToIndex(PointOf(middle));
  std::vector<BoxSide> sides;
  for (std::size_t along = 0; along < axes; ++along)
  {
    std::vector<double> face = center;
    face[along] += 1.0;
    BoxSide side{ {}, inLattice(face), std::abs(corner[along] - center[along]) };
    for (int axis = 0; axis < m_Lattice.dimension; ++axis)
    {
      Position next = middle;
      next[axis] += 1.0;
      side.row[axis] = own.ToIndex(PointOf(next))[along] - origin[along];
      side.unitEdge[axis] -= middle[axis];
    }
    if (side.Voxel() >= 1e-3 * m_Lattice.SmallestSpacing()) // Or else it lies across a single slice.
    {
      sides.push_back(side);
    }
  }
  const int across = m_Lattice.dimension > 2 ? SnapToSlice(sides, middle) : -1;
  Cuboid    box{ middle, {}, {}, { middle, middle } };
  for (BoxSide & side : sides)
  {
    if (side.IsFlat() && mark.isOutside)
    {
      side.half = 0.5 * side.Voxel();
    }
    else if (side.IsFlat() && m_Lattice.dimension > 2)
    {
      side.half = 1.2 * Span(corner, center);
      notices.emplace_back("The box is flat, so it was made a little deeper than it is wide.");
    }
    side.half = std::max(side.half, 1e-6 * side.Voxel());
    Position & row = box.rows.emplace_back(side.row);
    Position & edge = box.halfEdges.emplace_back(side.unitEdge);
    for (int axis = 0; axis < m_Lattice.dimension; ++axis)
    {
      row[axis] /= side.half;
      edge[axis] *= side.half;
      box.bounds.low[axis] -= std::abs(edge[axis]);
      box.bounds.high[axis] += std::abs(edge[axis]);
    }
  }
  CutToScan(m_Lattice, box);
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    if (!(std::ceil(box.bounds.low[axis] - 1e-6) <= box.bounds.high[axis] + 1e-6))
    {
      RequireInside(m_Geometry, what + "'s centre", own.ToPoint(center));
      Fail("The ",
           what,
           " ",
           numbers,
           " holds no voxel of the image or mask. Give two corners round the ",
           mark.isOutside ? "part to leave out." : "object.");
    }
  }
  return { box, across };
}

void
Rasterizer::RasterizeBox(const itk::SegmentationMark & mark,
                         RasterMark &                  raster,
                         std::vector<std::string> &    notices) const
{
  const auto [box, across] = CuboidOf(mark, notices);
  if (!mark.isOutside && across < 0)
  {
    raster.box = box;
    return;
  }
  Patch voxels = VoxelsOfCuboid(m_Lattice, box);
  if (voxels.IsEmpty())
  {
    Fail("The box from ", mark.points[0], " to ", mark.points[1], " holds no voxel of the image or mask. Widen it.");
  }
  if (mark.isOutside)
  {
    raster = { MarkKind::Outside, {}, std::move(voxels) };
    return;
  }
  raster.kind = MarkKind::Lasso;
  raster.lassos.push_back({ across, std::move(voxels) });
  notices.emplace_back("The box is flat, so it was taken as a loop round the object on that slice.");
}
} // namespace varseg::interactive
