// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Cuboid.h"

#include "interactive/marks/InForce.h"

#include <cmath>
#include <set>

namespace varseg::interactive
{
namespace
{
void
PaintOutline(const Lattice & scan, const Outline & outline, Patch & demands)
{
  Box slice = demands.box;
  slice.begin[outline.axis] = outline.filled.box.begin[outline.axis];
  slice.end[outline.axis] = slice.begin[outline.axis] + 1;
  demands.Combine(outline.filled.Within(scan, slice),
                  [](std::uint8_t & own, std::uint8_t filled) { own = filled != 0 ? In : Out; });
}

/** Calls visit(index) for the voxels of a box that lie within a physical distance of a voxel. */
template <typename Visit>
void
ForVoxelsNear(const Lattice & scan, const Index & voxel, double reach, const Box & box, Visit && visit)
{
  const Box nearby = Overlap(scan.dimension, scan.Grown(BoxAt(scan.dimension, voxel), reach), box);
  scan.ForVoxels(nearby, [&](std::ptrdiff_t, const Index & index) {
    double squared = 0.0;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      squared += std::pow(static_cast<double>(index[axis] - voxel[axis]) * scan.spacing[axis], 2);
    }
    if (squared <= reach * reach)
    {
      visit(index);
    }
  });
}

/** How far a click frees the voxels round it from a drawn shape of that size. */
double
RoomFor(const Lattice & scan, double side)
{
  return std::max(0.25 * side, 2.0 * scan.SmallestSpacing());
}

/** Paints it Out, but for the room round the later inside marks that it holds, and the parts that were added later. */
void
PaintExclusion(const Lattice & scan, const Exclusion & exclusion, const RasterMarks & later, Patch & demands)
{
  const Box shared = Overlap(scan.dimension, exclusion.bounds, demands.box);
  if (shared.IsEmpty())
  {
    return;
  }
  Patch out = exclusion.drawn->Within(scan, shared);
  if (!exclusion.isDrawnPart)
  {
    std::for_each(out.values.begin(), out.values.end(), [](std::uint8_t & value) { value = value == 0; });
  }
  const double reach = RoomFor(scan, TypicalSideOf(scan, exclusion.drawn->box));
  // One voxel stands for all those of a broad stroke that lie close to it.
  std::set<Index> visited;
  const auto      isFirstNearby = [&](Index voxel) {
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      voxel[axis] /= std::max<std::ptrdiff_t>(std::lround(0.5 * reach / scan.spacing[axis]), 1);
    }
    return visited.insert(voxel).second;
  };
  const auto freeAround = [&](Index voxel, std::ptrdiff_t length) {
    for (; length > 0; --length, ++voxel[0])
    {
      if (exclusion.Holds(voxel) && isFirstNearby(voxel))
      {
        ForVoxelsNear(scan, voxel, reach, shared, [&](const Index & index) { out.values[out.Find(index)] = 0; });
      }
    }
  };
  for (const RasterMark * mark : later)
  {
    if (mark->adds)
    {
      out.Combine(Patch(scan, Overlap(scan.dimension, BoundsOfAddition(scan, *mark), shared)),
                  [](std::uint8_t & own, std::uint8_t) { own = 0; });
    }
    if (!mark->isExact)
    {
      ForInsideRuns(scan, *mark, freeAround);
    }
  }
  demands.Combine(out, [](std::uint8_t & own, std::uint8_t isOut) { own = isOut != 0 ? std::uint8_t{ Out } : own; });
}

/** A click against an outline says that the line is wrong thereabouts, not at one voxel. */
void
FreeAround(const Lattice & scan, const Outline & outline, const Index & voxel, Demand demand, Patch & demands)
{
  if (voxel[outline.axis] != outline.filled.box.begin[outline.axis] || outline.filled.Holds(voxel) == (demand == In))
  {
    return;
  }
  const double area = static_cast<double>(outline.filled.Count()) * scan.CellVolume() / scan.spacing[outline.axis];
  const double reach = RoomFor(scan, std::pow(area, 1.0 / (scan.dimension - 1)));
  const Box    slice = Overlap(scan.dimension, WholeSliceOf(scan, outline), demands.box);
  ForVoxelsNear(scan, voxel, reach, slice, [&](const Index & index) {
    if (outline.filled.Holds(index) != (demand == In))
    {
      demands.values[demands.Find(index)] = Free;
    }
  });
}

void
PaintStroke(const Lattice & scan, const RasterMark & mark, Patch & demands)
{
  for (const Index & voxel : mark.voxels)
  {
    if (const std::ptrdiff_t offset = demands.Find(voxel); offset >= 0)
    {
      demands.values[offset] = DemandOf(mark);
    }
  }
  for (const Run & run : mark.painted)
  {
    Index                first = scan.IndexOf(run.offset);
    const std::ptrdiff_t end = std::min(first[0] + run.length, demands.box.end[0]);
    first[0] = std::max(first[0], demands.box.begin[0]);
    if (const std::ptrdiff_t offset = first[0] < end ? demands.Find(first) : -1; offset >= 0)
    {
      std::fill_n(&demands.values[offset], end - first[0], DemandOf(mark));
    }
  }
}
} // namespace

Patch
DemandsWithin(const Lattice & scan, const RasterMarks & marks, const Box & box)
{
  Patch demands(scan, box);
  if (box.IsEmpty())
  {
    return demands;
  }
  const auto [boxMark, cuboid] = BoxInForce(scan, marks, true);
  const auto first = FirstInForce(marks);
  for (auto at = first; at != marks.end(); ++at)
  {
    const RasterMark & mark = **at;
    if (&mark == boxMark)
    {
      PaintBeyond(cuboid, demands);
    }
    for (const Exclusion & exclusion : ExclusionsOf(scan, marks, at))
    {
      PaintExclusion(scan, exclusion, { at + 1, marks.end() }, demands);
    }
    for (const Outline & outline : mark.outlines)
    {
      PaintOutline(scan, outline, demands);
      std::for_each(at, marks.end(), [&](const RasterMark * later) {
        for (const Index & voxel : later->voxels)
        {
          FreeAround(scan, outline, voxel, DemandOf(*later), demands);
        }
      });
    }
    PaintStroke(scan, mark, demands);
  }
  return demands;
}
} // namespace varseg::interactive
