// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/RasterMarks.h"

#include "interactive/marks/InForce.h"

namespace varseg::interactive
{
namespace
{
Box
BoxOfRun(int dimension, const Index & first, std::ptrdiff_t length)
{
  Box box = BoxAt(dimension, first);
  box.end[0] += length - 1;
  return box;
}
} // namespace

RasterMarks
InForce(const RasterMarks & marks)
{
  return { FirstInForce(marks), marks.end() };
}

Patch
PatchOf(const Lattice & scan, const std::vector<Run> & runs)
{
  Box bounds;
  for (const Run & run : runs)
  {
    bounds.Include(BoxOfRun(scan.dimension, scan.IndexOf(run.offset), run.length));
  }
  Patch patch(scan, bounds);
  for (const Run & run : runs)
  {
    std::fill_n(&patch.values[patch.Find(scan.IndexOf(run.offset))], run.length, 1);
  }
  return patch;
}

Patch
DrawnBy(const Lattice & scan, const RasterMark & mark)
{
  Patch voxels = PatchOf(scan, mark.voxels);
  return mark.painted.empty() ? std::move(voxels) : Union(scan, voxels, PatchOf(scan, mark.painted));
}

double
BytesOf(const RasterMark & mark)
{
  std::size_t bytes = mark.voxels.size() * sizeof(Index) + mark.painted.size() * sizeof(Run) + mark.mask.values.size();
  for (const auto * loops : { &mark.outlines, &mark.lassos })
  {
    for (const Outline & loop : *loops)
    {
      bytes += sizeof(loop) + loop.filled.values.size();
    }
  }
  return static_cast<double>(bytes);
}

itk::SegmentationVolumeRange
RangeOf(const RasterMarks & marks)
{
  const auto last = std::find_if(
    marks.rbegin(), marks.rend(), [](const RasterMark * mark) { return mark->kind == MarkKind::VolumeRange; });
  return last == marks.rend() ? itk::SegmentationVolumeRange() : (*last)->range;
}

Box
DemandedBounds(const Lattice & scan, const RasterMarks & marks)
{
  Box bounds;
  std::for_each(FirstInForce(marks), marks.end(), [&](const RasterMark * mark) {
    ForInsideRuns(scan, *mark, [&](const Index & first, std::ptrdiff_t length) {
      bounds.Include(BoxOfRun(scan.dimension, first, length));
    });
  });
  return bounds;
}
} // namespace varseg::interactive
