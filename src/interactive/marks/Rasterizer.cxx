// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Rasterizer.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Points.h"
#include "interactive/marks/Slices.h"

#include <numeric>

namespace varseg::interactive
{
namespace
{
std::vector<double>
Between(std::vector<double> from, const std::vector<double> & to, double share)
{
  std::transform(
    from.begin(), from.end(), to.begin(), from.begin(), [=](double a, double b) { return a + share * (b - a); });
  return from;
}

/** In voxels, along the axis where it is longest. */
double
Span(const std::vector<double> & from, const std::vector<double> & to)
{
  return std::inner_product(
    from.begin(),
    from.end(),
    to.begin(),
    0.0,
    [](double a, double b) { return std::max(a, b); },
    [](double a, double b) { return std::abs(a - b); });
}

void
RequireTwoPoints(const itk::SegmentationMark & mark, const char * what)
{
  if (mark.points.size() != 2)
  {
    Fail("The ", what, " has ", mark.points.size(), " points. Give two.");
  }
}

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

Rasterizer::Rasterizer(const WorkingBox & box)
  : m_Box(box)
  , m_Lattice(box.GetLattice())
  , m_Geometry(box.GetJob().image.geometry)
  , m_Frame(m_Geometry)
  , m_First(box.ImageIndex({}))
  , m_Size(m_First.size(), 1)
{
  std::transform(m_First.begin(), m_First.end(), m_Geometry.start.begin(), m_First.begin(), std::minus<>());
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    m_Size[box.ImageAxis(axis)] = m_Lattice.size[axis];
  }
}

Position
Rasterizer::ToLattice(const std::vector<double> & index) const
{
  Position position{};
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    position[axis] = index[m_Box.ImageAxis(axis)] - static_cast<double>(m_First[m_Box.ImageAxis(axis)]);
  }
  return position;
}

itk::SegmentationPoint
Rasterizer::PointOf(const Position & position) const
{
  std::vector<double> index(m_First.begin(), m_First.end());
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    index[m_Box.ImageAxis(axis)] += position[axis];
  }
  return m_Frame.ToPoint(index);
}

bool
Rasterizer::AddVoxel(const std::vector<double> & index, std::vector<Index> & voxels) const
{
  std::vector<std::int64_t> whole = m_Geometry.start;
  for (std::size_t axis = 0; axis < whole.size(); ++axis)
  {
    whole[axis] += static_cast<std::int64_t>(std::floor(index[axis] + 0.5));
  }
  const std::ptrdiff_t offset = m_Box.OffsetOfImageIndex(whole);
  const bool           isAllowed = offset >= 0 && m_Box.IsInside(offset);
  if (isAllowed && (voxels.empty() || m_Lattice.Offset(voxels.back()) != offset))
  {
    voxels.push_back(m_Lattice.IndexOf(offset));
  }
  return isAllowed;
}

/** One axis moves at a time, so that the line hangs together by faces. */
bool
Rasterizer::AddLine(const std::vector<double> & from, const std::vector<double> & to, std::vector<Index> & voxels) const
{
  const auto          steps = static_cast<int>(std::ceil(Span(from, to)));
  std::vector<double> at = from;
  bool                isWhole = AddVoxel(at, voxels);
  for (int step = 1; step <= steps; ++step)
  {
    const std::vector<double> next = step == steps ? to : Between(from, to, static_cast<double>(step) / steps);
    for (std::size_t axis = 0; axis < at.size(); ++axis)
    {
      at[axis] = next[axis];
      isWhole = AddVoxel(at, voxels) && isWhole;
    }
  }
  return isWhole;
}

Patch
Rasterizer::PatchOfRuns(const std::vector<std::int64_t> & runs, const std::string & owner) const
{
  const auto count = static_cast<std::int64_t>(VoxelCount(m_Geometry));
  const auto width = static_cast<std::int64_t>(m_Geometry.size[0]);
  if (runs.size() % 2 != 0)
  {
    Fail(owner, "'s runs are ", runs.size(), " numbers. Give pairs of an offset and a length.");
  }
  std::vector<Box> rows;
  Box              bounds;
  for (std::size_t run = 0; run < runs.size(); run += 2)
  {
    const std::int64_t first = runs[run];
    const std::int64_t length = runs[run + 1];
    if (first < 0 || length < 0 || first > count || length > count - first)
    {
      Fail(
        owner, "'s run of ", length, " voxels from ", first, " passes the image's ", count, ". Make it on this image.");
    }
    for (std::int64_t at = first, end = 0; at < first + length; at = end)
    {
      end = std::min(first + length, at - at % width + width);
      std::vector<std::int64_t> index = m_Geometry.start;
      std::int64_t              rest = at / width;
      for (std::size_t axis = 1; axis < index.size(); rest /= static_cast<std::int64_t>(m_Geometry.size[axis++]))
      {
        index[axis] += rest % static_cast<std::int64_t>(m_Geometry.size[axis]);
      }
      const std::int64_t from = std::max(at % width, m_First[0]);
      const std::int64_t voxels = std::min((end - 1) % width + 1, m_First[0] + m_Size[0]) - from;
      index[0] += from;
      if (const std::ptrdiff_t offset = voxels > 0 ? m_Box.OffsetOfImageIndex(index) : -1; offset >= 0)
      {
        rows.push_back(BoxAt(m_Lattice.dimension, m_Lattice.IndexOf(offset)));
        rows.back().end[0] += voxels - 1;
        bounds.Include(rows.back());
      }
    }
  }
  Patch patch(m_Lattice, bounds);
  for (const Box & row : rows)
  {
    std::uint8_t * values = &patch.values[patch.Find(row.begin)];
    for (std::ptrdiff_t x = 0, offset = m_Lattice.Offset(row.begin); x < row.end[0] - row.begin[0]; ++x)
    {
      values[x] = static_cast<std::uint8_t>(m_Box.IsInside(offset + x));
    }
  }
  return patch.Trimmed();
}

void
Rasterizer::RasterizeStroke(const itk::SegmentationMark & mark,
                            RasterMark &                  raster,
                            std::vector<std::string> &    notices) const
{
  const std::string what = mark.kind == MarkKind::Inside ? "seed" : "background seed";
  if (mark.points.empty() && mark.runs.empty())
  {
    Fail("A ", what, " has no point. Give one, or several for a stroke.");
  }
  bool isWhole = true;
  for (std::size_t i = 0; i < mark.points.size(); ++i)
  {
    RequireInside(m_Geometry, what, mark.points[i]);
    const std::vector<double> from = m_Frame.ToIndex(mark.points[i == 0 ? 0 : i - 1]);
    isWhole = AddLine(from, m_Frame.ToIndex(mark.points[i]), raster.voxels) && isWhole;
  }
  if (!isWhole)
  {
    notices.push_back(Text("The ",
                           what,
                           " ",
                           mark.points[0],
                           " is outside the mask",
                           raster.voxels.empty() ? " and" : " in part, which",
                           " was ignored."));
  }
  const Patch  painted = PatchOfRuns(mark.runs, "A mark");
  std::int64_t ignored = -painted.Count();
  painted.ForEach([&](const Index & voxel) { raster.voxels.push_back(voxel); });
  for (std::size_t length = 1; length < mark.runs.size(); length += 2)
  {
    ignored += mark.runs[length];
  }
  if (ignored > 0 && m_Box.GetMask())
  {
    notices.push_back(Text(ignored, " voxels of the ", what, "s are outside the mask and were ignored."));
  }
}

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

void
Rasterizer::RasterizeDiameter(const itk::SegmentationMark & mark, RasterMark & raster) const
{
  RequireTwoPoints(mark, "diameter");
  RequireInside(m_Geometry, "diameter's end", mark.points[0]);
  RequireInside(m_Geometry, "diameter's end", mark.points[1]);
  const std::vector<double> first = m_Frame.ToIndex(mark.points[0]);
  const std::vector<double> second = m_Frame.ToIndex(mark.points[1]);
  const double              span = Span(first, second);
  if (span < 1e-3)
  {
    Fail("The diameter's ends are both at ", mark.points[0], ". Put them on opposite sides of the object.");
  }
  raster.diameter = { ToLattice(first), ToLattice(second) };
  // The ends lie on the boundary, give or take a voxel.
  const double spare = std::min(1.0 / span, 0.5);
  AddLine(Between(first, second, spare), Between(first, second, 1.0 - spare), raster.voxels);
  if (raster.voxels.empty())
  {
    Fail("The diameter from ",
         mark.points[0],
         " to ",
         mark.points[1],
         " is outside the mask. Widen the mask, or move it.");
  }
}

std::pair<Patch, int>
Rasterizer::FilledOf(const itk::SegmentationMark & mark, const char * what) const
{
  Patch filled = PatchOfRuns(mark.runs, "A mark");
  if (filled.IsEmpty())
  {
    Fail("The ",
         what,
         " is empty",
         m_Box.GetMask() ? " inside the mask" : "",
         mark.kind == MarkKind::Outline ? ". Fill the object on one slice or more." : ". Fill the loop on its slice.");
  }
  if (mark.sliceAxis >= static_cast<int>(m_First.size()))
  {
    Fail("The ", what, "'s axis is ", mark.sliceAxis, ", but the image has ", m_First.size(), ". Count them from 0.");
  }
  int across = -1;
  for (int axis = 0; axis < m_Lattice.dimension; ++axis)
  {
    across = m_Box.ImageAxis(axis) == mark.sliceAxis ? axis : across;
  }
  return { std::move(filled), across };
}

void
Rasterizer::RasterizeOutlines(const itk::SegmentationMark & mark, RasterMark & raster) const
{
  const auto [filled, across] = FilledOf(mark, "outline");
  if (m_Lattice.dimension == 2) // The image is the one slice.
  {
    raster = { MarkKind::Mask, {}, filled, true };
    return;
  }
  raster.outlines = SlicesOf(m_Lattice, filled, across);
}

void
Rasterizer::RasterizeLassos(const itk::SegmentationMark & mark, RasterMark & raster) const
{
  const auto [filled, across] = FilledOf(mark, mark.isOutside ? "background lasso" : "lasso");
  if (mark.isOutside)
  {
    raster = { MarkKind::Outside, {}, filled };
    return;
  }
  raster.lassos =
    m_Lattice.dimension == 2 ? std::vector<Outline>{ { -1, filled } } : SlicesOf(m_Lattice, filled, across);
}

RasterMark
Rasterizer::Rasterize(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const
{
  if ((mark.isOutside || mark.adds) && mark.kind != MarkKind::Box && mark.kind != MarkKind::Lasso)
  {
    Fail("A mark of the kind ", mark.kind, " cannot ", mark.adds ? "add" : "be outside", ". Give a box or a lasso.");
  }
  if (mark.isOutside && mark.adds)
  {
    Fail("A box or lasso is outside the object, and also adds to it. Ask for only one of the two.");
  }
  RasterMark raster{ mark.kind };
  raster.adds = mark.adds;
  switch (mark.kind)
  {
    case MarkKind::Inside:
    case MarkKind::Outside:
      RasterizeStroke(mark, raster, notices);
      raster.isExact = mark.isExact;
      break;
    case MarkKind::Box:
      RasterizeBox(mark, raster, notices);
      break;
    case MarkKind::Diameter:
      RasterizeDiameter(mark, raster);
      break;
    case MarkKind::Outline:
      RasterizeOutlines(mark, raster);
      break;
    case MarkKind::Lasso:
      RasterizeLassos(mark, raster);
      break;
    case MarkKind::Mask:
      raster.mask = PatchOfRuns(mark.runs, "A mark");
      break;
    case MarkKind::VolumeRange:
      RequireFeasible(mark.range, std::numeric_limits<double>::infinity());
      raster.range = { mark.range.minimum / m_Box.VoxelVolume(), mark.range.maximum / m_Box.VoxelVolume() };
      break;
  }
  return raster;
}
} // namespace varseg::interactive
