// SPDX-License-Identifier: Apache-2.0
#include "grid/Marks.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Points.h"
#include "grid/Scalars.h"

namespace varseg
{
namespace
{
/** A voxel's index in the image, counted from its first voxel. */
std::vector<double>
BufferIndex(const WorkingBox & box, const Index & index)
{
  const std::vector<std::int64_t> imageIndex = box.ImageIndex(index);
  std::vector<double>             result(imageIndex.size());
  std::transform(
    imageIndex.begin(), imageIndex.end(), box.GetJob().image.geometry.start.begin(), result.begin(), std::minus<>());
  return result;
}

/** Calls paint(offset, distance squared) for the ball's voxels inside the mask, with 0 for the one under the point. */
template <typename Paint>
void
ForBall(const WorkingBox & box, const itk::SegmentationPoint & point, double radius, Paint && paint)
{
  const Geometry & geometry = box.GetJob().image.geometry;
  const Lattice &  lattice = box.GetLattice();
  const Frame      frame(geometry);
  RequireInside(geometry, "seed", point);

  // The centre relative to the box's first voxel. Along a dropped axis only whole slices of distance count.
  std::vector<double>       center = frame.ToIndex(point);
  const std::vector<double> first = BufferIndex(box, {});
  double                    offPlane = 0.0;
  for (std::size_t axis = 0; axis < center.size(); ++axis)
  {
    center[axis] -= first[axis];
    bool isKept = false;
    for (int kept = 0; kept < lattice.dimension; ++kept)
    {
      isKept = isKept || box.ImageAxis(kept) == static_cast<int>(axis);
    }
    offPlane += isKept ? 0.0 : std::pow(std::floor(center[axis] + 0.5) * geometry.spacing[axis], 2);
  }
  Box nearest;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    nearest.begin[axis] = static_cast<std::ptrdiff_t>(std::floor(center[box.ImageAxis(axis)] + 0.5));
    nearest.end[axis] = nearest.begin[axis] + 1;
  }
  const double reach = radius * radius * (1.0 + 1e-6); // Rounded headers must not decide about voxels on the rim.
  const Box    bounds = lattice.Grown(nearest, radius);
  std::array<std::vector<double>, maxDimension> squares;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    for (std::ptrdiff_t at = bounds.begin[axis]; at < bounds.end[axis]; ++at)
    {
      squares[axis].push_back(
        std::pow((static_cast<double>(at) - center[box.ImageAxis(axis)]) * lattice.spacing[axis], 2));
    }
  }
  lattice.ForVoxels(bounds, [&](std::ptrdiff_t offset, const Index & index) {
    double distance = offPlane;
    bool   isNearest = true;
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      distance += squares[axis][index[axis] - bounds.begin[axis]];
      isNearest = isNearest && index[axis] == nearest.begin[axis];
    }
    distance = isNearest ? offPlane : distance;
    if (distance <= reach && box.IsInside(offset))
    {
      paint(offset, distance);
    }
  });
}

/** Where balls overlap, the nearer click wins. */
void
PaintClicks(const WorkingBox & box, const itk::SegmentationSeedPoints & points, Labelling & seeds)
{
  const bool                       canClash = !points.object.empty() && !points.background.empty();
  std::map<std::ptrdiff_t, double> nearest;
  for (const int number : { 1, 2 })
  {
    for (const auto & point : number == 1 ? points.object : points.background)
    {
      bool isPainted = false;
      ForBall(box, point, points.radius.Get(), [&](std::ptrdiff_t offset, double distance) {
        isPainted = true;
        if (canClash)
        {
          double & best = nearest.emplace(offset, distance).first->second;
          if (distance > best)
          {
            return;
          }
          best = distance;
        }
        seeds.numbers[offset] = static_cast<std::uint8_t>(number);
      });
      if (!isPainted)
      {
        box.GetJob().summary->notices.push_back(Text("The seed ", point, " is outside the mask and was ignored."));
      }
    }
  }
}

/** The whole seed image's count of marked voxels and its lowest value, in or out of the mask. */
std::pair<std::ptrdiff_t, double>
SurveySeedImage(const ImageView & view)
{
  return WithType(view.scalar, view.data, [count = VoxelCount(view.geometry)](const auto * values) {
    std::pair<std::ptrdiff_t, double> survey{ 0, std::numeric_limits<double>::infinity() };
    ForUsedPages(values, count, [&](std::size_t first, std::size_t length) {
      for (std::size_t i = first; i < first + length; ++i)
      {
        if (values[i] != 0)
        {
          survey = { survey.first + 1, std::min(survey.second, static_cast<double>(values[i])) };
        }
      }
    });
    return survey;
  });
}

Labelling
ReadSeedImage(const WorkingBox & box)
{
  Labelling seeds = ReadLabelling(box, "SeedImage");
  if (box.GetMask())
  {
    const auto [marked, lowest] = SurveySeedImage(box.GetJob().inputs.at("SeedImage"));
    // The next value must not silently become the object.
    if (seeds.Count() > 0 && lowest < static_cast<double>(seeds.values[1]))
    {
      Fail(
        "All of the SeedImage's object seeds (value ", lowest, ") are outside the mask. Widen the mask, or move them.");
    }
    if (const std::ptrdiff_t ignored = marked - CountOf(seeds.numbers); ignored > 0)
    {
      box.GetJob().summary->notices.push_back(
        Text(ignored, " voxels of the SeedImage are outside the mask and were ignored."));
    }
  }
  return seeds;
}

void
PaintBox(const WorkingBox & box, const std::vector<double> & numbers, Mask & start)
{
  const Geometry &    geometry = box.GetJob().image.geometry;
  const std::size_t   axes = geometry.size.size();
  const Frame         frame(geometry);
  const Frame         own = FrameOfBox(numbers, axes);
  const Lattice &     lattice = box.GetLattice();
  const auto          corner = own.ToIndex({ numbers.begin(), numbers.begin() + axes });
  const auto          opposite = own.ToIndex({ numbers.begin() + axes, numbers.begin() + 2 * axes });
  std::vector<double> step(axes);
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    step[axis] = lattice.spacing[0] * geometry.direction[axis * axes + box.ImageAxis(0)];
  }
  step = own.ToIndex(step);
  const double slack = 1e-4 * lattice.SmallestSpacing();
  bool         isPainted = false;
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    const std::vector<double> first = own.ToIndex(frame.ToPoint(BufferIndex(box, index)));
    double                    begin = 0.0;
    auto                      last = static_cast<double>(lattice.size[0] - 1);
    for (std::size_t axis = 0; axis < axes; ++axis)
    {
      const double low = std::min(corner[axis], opposite[axis]) - slack - first[axis];
      const double high = std::max(corner[axis], opposite[axis]) + slack - first[axis];
      // A row along this face lies wholly on one side of it.
      const double pace = step[axis] == 0.0 ? 1e-30 : step[axis];
      begin = std::max(begin, std::ceil(std::min(low / pace, high / pace)));
      last = std::min(last, std::floor(std::max(low / pace, high / pace)));
    }
    if (begin > last)
    {
      return;
    }
    for (auto at = offset + static_cast<std::ptrdiff_t>(begin); at <= offset + static_cast<std::ptrdiff_t>(last); ++at)
    {
      start[at] |= static_cast<std::uint8_t>(box.IsInside(at));
      isPainted = isPainted || box.IsInside(at);
    }
  });
  if (!isPainted)
  {
    Fail("The box ", numbers, " holds no voxel of the image or mask. Give two corners in physical LPS coordinates.");
  }
}
} // namespace

Labelling
ReadSeeds(const WorkingBox & box, itk::SegmentationSeedPoints & points)
{
  RequireNotNegative("seed radius", points.radius.Resolve(4.0 * box.GetLattice().SmallestSpacing()));
  Labelling seeds =
    box.Has("SeedImage") ? ReadSeedImage(box) : Labelling{ Zeros<std::uint8_t>(box.GetLattice().count) };
  const int needed = points.background.empty() ? static_cast<int>(!points.object.empty()) : 2;
  while (seeds.Count() < needed)
  {
    seeds.values.push_back(std::max<std::int64_t>(seeds.values.back(), 0) + 1);
  }
  PaintClicks(box, points, seeds);
  return seeds;
}

Mask
ReadStart(const WorkingBox & box, const itk::SegmentationStart & start)
{
  Mask region;
  if (box.Has("InitialImage"))
  {
    region = ReadRegion(box, "InitialImage", start.labels);
    if (CountOf(region) == 0)
    {
      Fail("The start is empty: the InitialImage has no voxel ",
           start.labels.empty() ? "other than 0" : Text("with the labels ", start.labels),
           box.GetMask() ? " inside the mask" : "",
           ". Mark a part of the object.");
    }
  }
  else if (!start.labels.empty())
  {
    Fail("Initial labels were given without an InitialImage. Give the image too.");
  }
  if (!start.box.empty())
  {
    region = region.empty() ? Zeros<std::uint8_t>(box.GetLattice().count) : std::move(region);
    PaintBox(box, start.box, region);
  }
  return region;
}

Mask
BoxRegion(const WorkingBox & box, const std::vector<double> & numbers)
{
  Mask region = Zeros<std::uint8_t>(box.GetLattice().count);
  PaintBox(box, numbers, region);
  return region;
}

Box
BoundsOfMarks(const WorkingBox & box, itk::SegmentationSeedPoints seeds, const itk::SegmentationStart & start)
{
  // The core reads the marks again, and gives the notices then.
  std::vector<std::string> & notices = box.GetJob().summary->notices;
  const std::size_t          said = notices.size();
  Box                        bounds;
  const auto                 include = [&](const Mask & marks) {
    bounds.Include(marks.empty() ? Box() : BoundsOf(box.GetWorkers(), box.GetLattice(), marks.data()));
  };
  if (box.Has("SeedImage") || !seeds.object.empty() || !seeds.background.empty())
  {
    include(ReadSeeds(box, seeds).numbers);
  }
  include(ReadStart(box, start));
  notices.resize(said);
  return bounds;
}
} // namespace varseg
