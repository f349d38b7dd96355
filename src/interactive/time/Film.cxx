// SPDX-License-Identifier: Apache-2.0
#include "interactive/time/Film.h"

#include "grid/Message.h"
#include "grid/Points.h"
#include "interactive/marks/Snapshot.h"
#include "interactive/time/Scans.h"

namespace varseg::interactive
{
namespace
{
/** Of a square matrix, row by row. */
std::vector<double>
Minor(const std::vector<double> & matrix, std::size_t side, std::size_t row, std::size_t column)
{
  std::vector<double> rest;
  for (std::size_t entry = 0; entry < matrix.size(); ++entry)
  {
    if (entry / side != row && entry % side != column)
    {
      rest.push_back(matrix[entry]);
    }
  }
  return rest;
}

/** Where the first of `count` entries, `step` apart, is 1 or -1; or `count`. */
std::size_t
PlaceOfUnit(const double * entries, std::size_t count, std::size_t step)
{
  std::size_t place = 0;
  while (place < count && std::abs(entries[place * step]) < 0.9999)
  {
    ++place;
  }
  return place;
}

std::size_t
TimeCoordinateOf(const Geometry & grid)
{
  const std::size_t axes = grid.size.size();
  return PlaceOfUnit(&grid.direction[axes - 1], axes, axes);
}

/** Why the last axis cannot be followed; empty if it can. */
std::string
ObstacleToFollowing(const WorkingBox & box)
{
  const Geometry & grid = box.GetJob().image.geometry;
  const int        last = box.GetLattice().dimension - 1;
  if (last < 2 || box.ImageAxis(last) + 1 != static_cast<int>(grid.size.size()))
  {
    return "the image or its mask needs two long axes, and then a last one with several frames";
  }
  return TimeCoordinateOf(grid) == grid.size.size() ? "the image's last axis is oblique, so it is no time" : "";
}

Scan
FrameOfScan(Scan scan, const Lattice & lattice, std::ptrdiff_t frame)
{
  scan.first += frame * std::exchange(scan.stride[lattice.dimension], 0);
  scan.allowed = scan.allowed ? scan.allowed + frame * lattice.count : nullptr;
  scan.lattice = lattice;
  return scan;
}
} // namespace

Film::Film(const Job & job, itk::InteractiveSegmentationOptions & options)
  : m_Box(job, options.maskLabels)
  , m_Rasterizer(m_Box)
{
  const std::vector<Scan> scans = ScansOf(m_Box);
  const std::string       obstacle = ObstacleToFollowing(m_Box);
  const bool              follows = options.follow.Resolve(job.image.lengthOfTimeStep > 0.0 && obstacle.empty());
  if (follows && !obstacle.empty())
  {
    Fail("There are no frames to follow: ", obstacle, ". Leave following automatic.");
  }
  const int     axes = Whole().dimension - static_cast<int>(follows);
  const Context whole{ job, scans, ModelFor(axes, options), options.finish.Resolve(true) };
  if (!follows)
  {
    m_Contexts.push_back(whole);
    return;
  }
  PrepareFrames();
  for (std::ptrdiff_t frame = 0; frame < Whole().size[axes]; ++frame)
  {
    for (Scan & scan : m_Contexts.emplace_back(whole).scans)
    {
      scan = FrameOfScan(scan, m_FrameBox->GetLattice(), frame);
    }
  }
}

void
Film::PrepareFrames()
{
  Geometry grid = m_Box.GetJob().image.geometry;
  m_TimeCoordinate = TimeCoordinateOf(grid);
  grid.direction = Minor(grid.direction, grid.size.size(), m_TimeCoordinate, grid.size.size() - 1);
  grid.origin.erase(grid.origin.begin() + static_cast<std::ptrdiff_t>(m_TimeCoordinate));
  grid.size.pop_back();
  grid.start.pop_back();
  grid.spacing.pop_back();
  const auto count = static_cast<std::ptrdiff_t>(VoxelCount(grid));
  m_Allowed = Zeros<std::uint8_t>(count);
  // The rasterizer reads no pixel, so the mask serves as its image.
  m_FrameJob.image = { grid, m_Allowed.data(), Scalar::UInt8 };
  if (m_Box.GetMask())
  {
    Whole().ForRows(0, Whole().Rows(), [&](std::ptrdiff_t offset, const Index & row) {
      std::uint8_t * allowed = &m_Allowed[m_Box.ImageOffset(row) % count];
      ForMarked(m_Box.GetMask() + offset, Whole().size[0], [&](std::ptrdiff_t x, std::uint8_t) {
        allowed[x * m_Box.ImageStep()] = 1;
      });
    });
    m_FrameJob.inputs["MaskImage"] = m_FrameJob.image;
  }
  m_FrameRasterizer.emplace(m_FrameBox.emplace(m_FrameJob, std::vector<std::int64_t>()));
}

std::size_t
Film::NumberOf(std::size_t frame) const
{
  return IsFollowed() ? m_Box.ImageIndex({}).back() - m_Box.GetJob().image.geometry.start.back() + frame : 0;
}

double
Film::VoxelVolume() const
{
  return (m_FrameBox ? *m_FrameBox : m_Box).VoxelVolume();
}

double
Film::TimeOf(const itk::SegmentationPoint & point) const
{
  const Geometry & grid = m_Box.GetJob().image.geometry;
  const double     sense = grid.direction[(m_TimeCoordinate + 1) * grid.size.size() - 1];
  return (point[m_TimeCoordinate] - grid.origin[m_TimeCoordinate]) / (sense * grid.spacing.back());
}

std::optional<itk::SegmentationMark>
Film::PartOf(itk::SegmentationMark mark, std::size_t frame) const
{
  const auto number = static_cast<double>(NumberOf(frame));
  const auto frameOf = [&](const itk::SegmentationPoint & point) { return std::floor(TimeOf(point) + 0.5); };
  auto &     points = mark.points;
  if (mark.kind == MarkKind::Box)
  {
    // Its faces may lie on the borders between frames.
    const auto [first, last] = std::minmax({ TimeOf(points[0]), TimeOf(points[1]) });
    if (std::floor(0.5 * (first + last) + 0.5) != number && (number < first - 1e-6 || number > last + 1e-6))
    {
      return std::nullopt;
    }
    const std::size_t axes = points[0].size();
    mark.axes = mark.axes.empty()
                  ? mark.axes
                  : Minor(mark.axes, axes, m_TimeCoordinate, PlaceOfUnit(&mark.axes[m_TimeCoordinate * axes], axes, 1));
  }
  else
  {
    points.erase(
      std::remove_if(points.begin(), points.end(), [&](const auto & point) { return frameOf(point) != number; }),
      points.end());
  }
  for (itk::SegmentationPoint & point : points)
  {
    point.erase(point.begin() + static_cast<std::ptrdiff_t>(m_TimeCoordinate));
  }
  const auto voxels = static_cast<std::int64_t>(m_Allowed.size());
  const auto first = static_cast<std::int64_t>(number) * voxels;
  mark.runs = RunsWithin(mark.runs, first, first + voxels, first);
  mark.sliceAxis = mark.sliceAxis == static_cast<int>(m_FrameJob.image.geometry.size.size()) ? -1 : mark.sliceAxis;
  const bool isHere = !points.empty() || !mark.runs.empty() || mark.kind == MarkKind::VolumeRange;
  return isHere ? std::optional(std::move(mark)) : std::nullopt;
}

bool
Film::Check(const itk::SegmentationMark & mark, std::vector<std::string> & notices) const
{
  if (!m_FrameRasterizer)
  {
    return m_Rasterizer.Check(mark, notices);
  }
  const Geometry & grid = m_Box.GetJob().image.geometry;
  // What cannot be cut into frames is refused in the words of the whole image.
  std::vector<std::string> unsaid;
  m_Rasterizer.RequireRuns(mark.runs, "A mark");
  if (mark.runs.empty() || !mark.points.empty())
  {
    itk::SegmentationMark plain = mark;
    plain.isOutside = mark.isOutside && mark.kind != MarkKind::Box; // It would be filled in.
    m_Rasterizer.Check(plain, unsaid);
  }
  std::for_each(mark.points.begin(), mark.points.end(), [&](const auto & point) { RequireAxes(grid, "point", point); });
  if (mark.kind == MarkKind::Diameter &&
      std::floor(TimeOf(mark.points[0]) + 0.5) != std::floor(TimeOf(mark.points[1]) + 0.5))
  {
    Fail("The diameter's ends lie in different frames. Draw it in one.");
  }
  const std::size_t axes = grid.size.size();
  if (mark.kind == MarkKind::Box && !mark.axes.empty() &&
      PlaceOfUnit(&mark.axes[m_TimeCoordinate * axes], axes, 1) == axes)
  {
    Fail("The box is turned against the time axis. Turn it within a frame.");
  }
  bool saysWhere = false;
  for (std::size_t frame = 0; frame < Count(); ++frame)
  {
    std::vector<std::string> said;
    const auto               part = PartOf(mark, frame);
    saysWhere = (part && m_FrameRasterizer->Check(*part, said)) || saysWhere;
    std::copy_if(said.begin(), said.end(), std::back_inserter(notices), [&](const std::string & notice) {
      return std::find(notices.begin(), notices.end(), notice) == notices.end();
    });
  }
  return saysWhere;
}

std::optional<RasterMark>
Film::Rasterize(const itk::SegmentationMark & mark, std::size_t frame) const
{
  std::vector<std::string> saidBefore;
  if (!m_FrameRasterizer)
  {
    return m_Rasterizer.Rasterize(mark, saidBefore);
  }
  const auto part = PartOf(mark, frame);
  return part ? std::optional(m_FrameRasterizer->Rasterize(*part, saidBefore)) : std::nullopt;
}

void
Film::KeepFrame(std::size_t number, itk::SegmentationStep & step) const
{
  if (!IsFollowed())
  {
    Fail("The frame ", number, " was named, but no frames are followed. Give an image with a time axis, or name none.");
  }
  if (const std::size_t count = m_Box.GetJob().image.geometry.size.back(); number >= count)
  {
    Fail("There is no frame ", number, ": the image's ", count, " count from 0.");
  }
  const auto voxels = static_cast<std::int64_t>(m_Allowed.size());
  const auto first = static_cast<std::int64_t>(number) * voxels;
  for (itk::SegmentationMark & mark : step)
  {
    const bool hadRuns = !mark.runs.empty();
    mark.runs = RunsWithin(mark.runs, first, first + voxels);
    mark.spreads = mark.kind == MarkKind::Mask && mark.isExact;
    if (hadRuns && mark.runs.empty())
    {
      Fail("A mark or object of label ",
           mark.label,
           " has no voxel in frame ",
           number,
           ". Name the frame that it was drawn in.");
    }
  }
}

std::pair<Index, std::size_t>
Film::Lowered(Index voxel) const
{
  const std::ptrdiff_t frame = IsFollowed() ? std::exchange(voxel[FrameLattice().dimension], 0) : 0;
  return { voxel, frame };
}

Box
Film::PartOf(Box box, std::size_t frame) const
{
  if (!IsFollowed())
  {
    return box;
  }
  const auto [begin, first] = Lowered(box.begin);
  const auto [end, limit] = Lowered(box.end);
  return frame >= first && frame < limit ? Box{ begin, end } : Box();
}

Frames
Film::FramesOf(const PackedMask * mask) const
{
  return mask ? FramesOf(mask->Unpacked(Whole())) : Frames(Count());
}

Frames
Film::FramesOf(Patch mask) const
{
  Frames frames(Count());
  if (!IsFollowed())
  {
    frames[0] = std::move(mask);
    return frames;
  }
  const std::uint8_t * values = mask.values.data();
  for (std::size_t frame = 0; frame < Count(); ++frame)
  {
    if (const Box box = PartOf(mask.box, frame); !box.IsEmpty())
    {
      Patch part(FrameLattice(), box);
      std::copy_n(values, part.values.size(), part.values.begin());
      values += part.values.size();
      frames[frame] = part.Trimmed();
    }
  }
  return frames;
}

Patch
Film::Joined(Frames frames) const
{
  if (!IsFollowed())
  {
    return std::move(frames[0]);
  }
  Box bounds;
  for (std::size_t frame = 0; frame < Count(); ++frame)
  {
    const Box & box = frames[frame].box;
    bounds.Include(box.IsEmpty() ? box : Box{ Lifted(box.begin, frame), Lifted(box.end, frame + 1) });
  }
  Patch whole(Whole(), bounds);
  auto  next = whole.values.begin();
  for (std::size_t frame = 0; frame < Count(); ++frame)
  {
    if (const Box box = PartOf(bounds, frame); !box.IsEmpty())
    {
      const Patch part = frames[frame].Within(FrameLattice(), box);
      next = std::copy(part.values.begin(), part.values.end(), next);
    }
  }
  return whole;
}
} // namespace varseg::interactive
