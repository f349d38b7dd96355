// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/InForce.h"

#include "interactive/marks/Cuboid.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
bool
IsConfiningBox(const RasterMark & mark)
{
  return mark.kind == MarkKind::Box && !mark.adds;
}

/** A box and a lasso that miss each other are about different things, so the later replaces the earlier. */
bool
MissEachOther(const Cuboid & box, const Outline & lasso)
{
  Position center{};
  for (int axis = 0; axis < lasso.filled.lattice.dimension; ++axis)
  {
    center[axis] = 0.5 * static_cast<double>(lasso.filled.box.begin[axis] + lasso.filled.box.end[axis] - 1);
  }
  return std::any_of(
    box.rows.begin(), box.rows.end(), [&](const Position & row) { return std::abs(box.Along(row, center)) > 1.0; });
}
} // namespace

RasterMarks::const_iterator
FirstInForce(const RasterMarks & marks)
{
  return std::find_if(
           marks.rbegin(), marks.rend(), [](const RasterMark * mark) { return mark->kind == MarkKind::Mask; })
    .base();
}

Demand
DemandOf(const RasterMark & mark)
{
  return mark.kind == MarkKind::Outside ? Out : In;
}

void
ForInsideRuns(const Lattice &                                            scan,
              const RasterMark &                                         mark,
              const std::function<void(const Index &, std::ptrdiff_t)> & visit)
{
  if (mark.kind != MarkKind::Outside)
  {
    std::for_each(mark.voxels.begin(), mark.voxels.end(), [&](const Index & voxel) { visit(voxel, 1); });
    std::for_each(
      mark.painted.begin(), mark.painted.end(), [&](const Run & run) { visit(scan.IndexOf(run.offset), run.length); });
  }
  for (const Outline & outline : mark.outlines)
  {
    outline.filled.ForRuns(visit);
  }
}

double
TypicalSideOf(const Lattice & scan, const Box & box)
{
  double product = 1.0;
  int    axes = 0;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    if (const std::ptrdiff_t voxels = box.end[axis] - box.begin[axis]; voxels > 1)
    {
      product *= static_cast<double>(voxels) * scan.spacing[axis];
      ++axes;
    }
  }
  return axes == 0 ? scan.SmallestSpacing() : std::pow(product, 1.0 / axes);
}

Box
BoundsOfAddition(const Lattice & scan, const RasterMark & mark)
{
  Box bounds = mark.kind == MarkKind::Box ? WholeVoxelsOf(scan, mark.box.bounds) : Box();
  for (const Outline & lasso : mark.lassos)
  {
    Box own = lasso.filled.box;
    if (lasso.axis >= 0)
    {
      const Box deep = scan.Grown(own, TypicalSideOf(scan, own));
      own.begin[lasso.axis] = deep.begin[lasso.axis];
      own.end[lasso.axis] = deep.end[lasso.axis];
    }
    bounds.Include(own);
  }
  return bounds;
}

bool
ShareASlice(const Outline & first, const Outline & second)
{
  return first.axis == second.axis &&
         (first.axis < 0 || first.filled.box.begin[first.axis] == second.filled.box.begin[first.axis]);
}

Box
WholeSliceOf(const Lattice & scan, const Outline & outline)
{
  Box slice = scan.Whole();
  if (outline.axis >= 0)
  {
    slice.begin[outline.axis] = outline.filled.box.begin[outline.axis];
    slice.end[outline.axis] = slice.begin[outline.axis] + 1;
  }
  return slice;
}

std::vector<const Outline *>
LassosInForce(const RasterMarks & marks, RasterMarks::const_iterator at)
{
  std::vector<const Outline *> lassos;
  for (const Outline & lasso : (*at)->lassos)
  {
    const auto isRedrawn = [&](const Outline & newer) { return ShareASlice(lasso, newer); };
    const auto replaces = [&](const RasterMark * later) {
      return IsConfiningBox(*later)
               ? MissEachOther(later->box, lasso)
               : !later->adds && std::any_of(later->lassos.begin(), later->lassos.end(), isRedrawn);
    };
    if (!(*at)->adds && std::none_of(at + 1, marks.end(), replaces))
    {
      lassos.push_back(&lasso);
    }
  }
  return lassos;
}

std::pair<const RasterMark *, Cuboid>
BoxInForce(const Lattice & scan, const RasterMarks & marks, bool makesRoom)
{
  std::pair<const RasterMark *, Cuboid> found;
  const auto misses = [&](const Outline & lasso) { return MissEachOther(found.second, lasso); };
  const auto widen = [&](const Index & voxel) { WidenCuboid(found.second, voxel, scan.dimension); };
  std::for_each(FirstInForce(marks), marks.end(), [&](const RasterMark * mark) {
    if (IsConfiningBox(*mark))
    {
      found = { mark, mark->box };
    }
    else if (found.first && mark->adds && makesRoom)
    {
      const Box          added = BoundsOfAddition(scan, *mark);
      std::vector<Index> corners(std::size_t{ 1 } << scan.dimension, added.begin);
      for (std::size_t corner = 0; corner < corners.size(); ++corner)
      {
        for (int axis = 0; axis < scan.dimension; ++axis)
        {
          corners[corner][axis] = (corner >> axis & 1) != 0 ? added.end[axis] - 1 : added.begin[axis];
        }
      }
      std::for_each(corners.begin(), corners.end(), widen);
    }
    else if (found.first && !mark->adds)
    {
      ForInsideRuns(scan, *mark, [&](Index voxel, std::ptrdiff_t length) {
        widen(voxel);
        voxel[0] += length - 1;
        widen(voxel);
      });
      if (std::any_of(mark->lassos.begin(), mark->lassos.end(), misses))
      {
        found = {};
      }
    }
  });
  return found;
}

std::vector<Exclusion>
ExclusionsOf(const Lattice & scan, const RasterMarks & marks, RasterMarks::const_iterator at)
{
  std::vector<Exclusion> exclusions;
  if (const RasterMark & mark = **at; mark.kind == MarkKind::Outside && !mark.mask.box.IsEmpty())
  {
    exclusions.push_back({ &mark.mask, mark.mask.box, true });
  }
  for (const Outline * lasso : LassosInForce(marks, at))
  {
    exclusions.push_back({ &lasso->filled, WholeSliceOf(scan, *lasso), false });
  }
  return exclusions;
}
} // namespace varseg::interactive
