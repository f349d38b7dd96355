// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Rasterizer.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Points.h"
#include "interactive/marks/PointPairs.h"
#include "interactive/marks/Slices.h"
#include "interactive/marks/Snapshot.h"

namespace varseg::interactive
{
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

void
Rasterizer::RasterizeStroke(const itk::SegmentationMark & mark,
                            RasterMark &                  raster,
                            std::vector<std::string> &    notices) const
{
  const std::string what = mark.kind == MarkKind::Outside ? "background seed" : "seed";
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
  const std::int64_t allowed = AddPainted(mark.runs, raster);
  const std::int64_t ignored = CountOfRuns(mark.runs) - allowed;
  if (ignored > 0 && m_Box.GetMask())
  {
    notices.push_back(Text(ignored, " voxels of the ", what, "s are outside the mask and were ignored."));
  }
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
  RasterMark raster{ mark.kind == MarkKind::Point ? MarkKind::Inside : mark.kind };
  raster.adds = mark.adds;
  switch (mark.kind)
  {
    case MarkKind::Point:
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
      raster.isExact = mark.isExact;
      break;
    case MarkKind::VolumeRange:
      RequireFeasible(mark.range, std::numeric_limits<double>::infinity());
      raster.range = { mark.range.minimum / m_Box.VoxelVolume(), mark.range.maximum / m_Box.VoxelVolume() };
      break;
    default: // The others edit objects, and draw nothing.
      break;
  }
  return raster;
}

bool
Rasterizer::Check(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const
{
  // Few bytes of runs can name the whole image, so their voxels are visited only if a mask may leave some out.
  const bool isPainted = mark.kind == MarkKind::Inside || mark.kind == MarkKind::Outside || mark.kind == MarkKind::Mask;
  if (isPainted && mark.points.empty() && !mark.runs.empty() && !mark.isOutside && !mark.adds && !m_Box.GetMask())
  {
    RequireRuns(mark.runs, "A mark");
    return mark.kind != MarkKind::Outside && CountOfRuns(mark.runs) > 0;
  }
  const RasterMark raster = Rasterize(mark, notices);
  return raster.kind != MarkKind::Outside &&
         (!raster.voxels.empty() || raster.kind == MarkKind::Box || !raster.outlines.empty() ||
          !raster.lassos.empty() || !raster.mask.IsEmpty());
}

Index
Rasterizer::IndexAt(const itk::SegmentationPoint & point, const std::string & what) const
{
  RequireInside(m_Geometry, what, point);
  const Position position = ToLattice(m_Frame.ToIndex(point));
  Index          voxel{};
  std::transform(position.begin(), position.end(), voxel.begin(), [](double at) {
    return static_cast<std::ptrdiff_t>(std::floor(at + 0.5));
  });
  return voxel;
}
} // namespace varseg::interactive
