// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/InForce.h"

namespace varseg::interactive
{
namespace
{
/** Drops the voxels of which a later mark says the opposite, and records the others. */
std::vector<Index>
Uncontested(const Lattice & scan, std::vector<Index> voxels, std::map<std::ptrdiff_t, Demand> & later, Demand demand)
{
  const auto isContested = [&](const Index & voxel) {
    return later.emplace(scan.Offset(voxel), demand).first->second != demand;
  };
  voxels.erase(std::remove_if(voxels.begin(), voxels.end(), isContested), voxels.end());
  return voxels;
}

bool
IsPainted(const RasterMark & mark, std::ptrdiff_t offset)
{
  const auto run = std::partition_point(
    mark.painted.begin(), mark.painted.end(), [=](const Run & each) { return each.offset + each.length <= offset; });
  return run != mark.painted.end() && run->offset <= offset;
}
} // namespace

Hints
HintsOf(const Lattice & scan, const RasterMarks & marks)
{
  Hints hints;
  if (const auto [mark, box] = BoxInForce(scan, marks, false); mark)
  {
    hints.box = box;
  }
  std::map<std::ptrdiff_t, Demand> later;
  std::vector<Exclusion>           laterExclusions;
  for (auto at = marks.end(), first = FirstInForce(marks); at != first;)
  {
    const RasterMark & mark = **--at;
    if (mark.kind == MarkKind::Inside || mark.kind == MarkKind::Outside)
    {
      std::vector<Index> & list = mark.kind == MarkKind::Inside ? hints.inside : hints.outside;
      std::vector<Index>   voxels = Uncontested(scan, mark.voxels, later, DemandOf(mark));
      for (auto newer = at + 1; newer != marks.end() && !mark.isExact; ++newer)
      {
        if (!(*newer)->painted.empty() && (*newer)->kind != mark.kind)
        {
          const auto isPaintedOver = [&](const Index & voxel) { return IsPainted(**newer, scan.Offset(voxel)); };
          voxels.erase(std::remove_if(voxels.begin(), voxels.end(), isPaintedOver), voxels.end());
        }
      }
      for (const Exclusion & exclusion : laterExclusions)
      {
        const auto isOverruled = [&](const Index & voxel) { return DemandOf(mark) == In && exclusion.Holds(voxel); };
        voxels.erase(std::remove_if(voxels.begin(), voxels.end(), isOverruled), voxels.end());
      }
      list.insert(list.begin(), voxels.begin(), mark.isExact ? voxels.begin() : voxels.end());
    }
    if (mark.kind == MarkKind::Diameter && !hints.diameter)
    {
      hints.diameter = mark.diameter;
    }
    for (const Outline & outline : mark.outlines)
    {
      const auto isRedrawn = [&](const Outline & newer) { return ShareASlice(outline, newer); };
      if (std::none_of(hints.outlines.begin(), hints.outlines.end(), isRedrawn))
      {
        hints.outlines.push_back(outline);
      }
    }
    for (const Outline * lasso : LassosInForce(marks, at))
    {
      hints.lassos.push_back(*lasso);
    }
    const std::vector<Exclusion> own = ExclusionsOf(scan, marks, at);
    laterExclusions.insert(laterExclusions.end(), own.begin(), own.end());
  }
  return hints;
}
} // namespace varseg::interactive
