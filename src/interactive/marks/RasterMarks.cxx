// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/RasterMarks.h"

#include <cmath>
#include <set>

namespace varseg::interactive
{
namespace
{
/** Marks before a given mask no longer count. */
RasterMarks::const_iterator
FirstInForce(const RasterMarks & marks)
{
  return std::find_if(
           marks.rbegin(), marks.rend(), [](const RasterMark * mark) { return mark->kind == MarkKind::Mask; })
    .base();
}

/** Moves the faces that the voxels lie beyond to a little past them. */
void
WidenCuboid(Cuboid & box, const std::vector<Index> & voxels, int dimension)
{
  constexpr double room = 0.2;
  for (const Index & voxel : voxels)
  {
    for (std::size_t row = 0; row < box.rows.size(); ++row)
    {
      const double along = box.Along(box.rows[row], PositionOf(voxel));
      if (std::abs(along) <= 1.0)
      {
        continue;
      }
      const double gain = 0.5 * (std::abs(along) + room - 1.0);
      for (int axis = 0; axis < dimension; ++axis)
      {
        const double shift = std::copysign(gain, along) * box.halfEdges[row][axis];
        box.center[axis] += shift;
        (shift > 0.0 ? box.bounds.high : box.bounds.low)[axis] += 2.0 * shift;
        box.halfEdges[row][axis] *= 1.0 + gain;
        box.rows[row][axis] /= 1.0 + gain;
      }
    }
  }
}

std::vector<Index>
InsideVoxelsOf(const RasterMark & mark)
{
  std::vector<Index> voxels = mark.kind == MarkKind::Outside ? std::vector<Index>() : mark.voxels;
  for (const Outline & outline : mark.outlines)
  {
    outline.filled.ForEach([&](const Index & voxel) { voxels.push_back(voxel); });
  }
  return voxels;
}

/** The voxels whose centres lie within the extent. */
Box
WholeVoxelsOf(const Lattice & scan, const Extent & extent)
{
  Box box;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const auto within = [&](double at) {
      return static_cast<std::ptrdiff_t>(std::clamp(at, 0.0, static_cast<double>(scan.size[axis])));
    };
    box.begin[axis] = within(std::ceil(extent.low[axis] - 1e-6));
    box.end[axis] = within(std::floor(extent.high[axis] + 1e-6) + 1.0);
  }
  return Overlap(scan.dimension, box, scan.Whole());
}

/** The side of a square or cube as large as the box, along the axes where it is more than one voxel. */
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

/** Where the part that a box or lasso adds may lie. One that is drawn on a slice goes on beyond that slice. */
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

bool
ShareASlice(const Outline & first, const Outline & second)
{
  return first.axis == second.axis &&
         (first.axis < 0 || first.filled.box.begin[first.axis] == second.filled.box.begin[first.axis]);
}

/** The lassos of the mark at `at` that confine the object, and that no later mark replaces. */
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

/** The last box, widened for the inside marks after it and, if `makesRoom`, for the parts that were added. */
std::pair<const RasterMark *, Cuboid>
BoxInForce(const Lattice & scan, const RasterMarks & marks, bool makesRoom)
{
  std::pair<const RasterMark *, Cuboid> found;
  const auto misses = [&](const Outline & lasso) { return MissEachOther(found.second, lasso); };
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
      WidenCuboid(found.second, corners, scan.dimension);
    }
    else if (found.first && !mark->adds)
    {
      WidenCuboid(found.second, InsideVoxelsOf(*mark), scan.dimension);
      if (std::any_of(mark->lassos.begin(), mark->lassos.end(), misses))
      {
        found = {};
      }
    }
  });
  return found;
}

void
PaintBeyond(const Cuboid & box, Patch & demands)
{
  const Lattice & lattice = demands.lattice;
  const auto      length = static_cast<double>(lattice.size[0]);
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    constexpr double face = 1.0 + 1e-6; // Rounding must not decide about voxels on a face.
    double           first = 0.0;
    double           end = length;
    for (const Position & row : box.rows)
    {
      const double along = box.Along(row, PositionOf(Sum(index, demands.box.begin)));
      if (std::abs(row[0]) < 1e-12)
      {
        end = std::abs(along) > face ? 0.0 : end;
        continue;
      }
      first = std::max(first, std::ceil(-along / row[0] - face / std::abs(row[0])));
      end = std::min(end, std::floor(-along / row[0] + face / std::abs(row[0])) + 1.0);
    }
    std::uint8_t * values = &demands.values[offset];
    first = std::min(first, length);
    std::fill_n(values, static_cast<std::ptrdiff_t>(first), Out);
    std::fill(values + static_cast<std::ptrdiff_t>(std::max(end, first)), values + lattice.size[0], Out);
  });
}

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

/** What a lasso or an outside region rules out: the voxels of `bounds` that `drawn` holds, or else those it lacks. */
struct Exclusion
{
  const Patch * drawn;
  Box           bounds;
  bool          isDrawnPart;

  bool
  Holds(const Index & voxel) const
  {
    return bounds.Holds(BoxAt(drawn->lattice.dimension, voxel)) && drawn->Holds(voxel) == isDrawnPart;
  }
};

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
  for (const RasterMark * mark : later)
  {
    if (mark->adds)
    {
      out.Combine(Patch(scan, Overlap(scan.dimension, BoundsOfAddition(scan, *mark), shared)),
                  [](std::uint8_t & own, std::uint8_t) { own = 0; });
    }
    for (const Index & voxel : mark->isExact ? std::vector<Index>() : InsideVoxelsOf(*mark))
    {
      if (exclusion.Holds(voxel) && isFirstNearby(voxel))
      {
        ForVoxelsNear(scan, voxel, reach, shared, [&](const Index & index) { out.values[out.Find(index)] = 0; });
      }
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

Demand
DemandOf(const RasterMark & mark)
{
  return mark.kind == MarkKind::Outside ? Out : In;
}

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
} // namespace

Patch
VoxelsOfCuboid(const Lattice & scan, const Cuboid & box)
{
  const Box bounds = WholeVoxelsOf(scan, box.bounds);
  if (bounds.IsEmpty())
  {
    return {};
  }
  Patch voxels(scan, bounds);
  PaintBeyond(box, voxels);
  std::for_each(voxels.values.begin(), voxels.values.end(), [](std::uint8_t & value) { value = value == Free; });
  return voxels.Trimmed();
}

RasterMarks
InForce(const RasterMarks & marks)
{
  return { FirstInForce(marks), marks.end() };
}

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
    for (const Index & voxel : InsideVoxelsOf(*mark))
    {
      bounds.Include(BoxAt(scan.dimension, voxel));
    }
  });
  return bounds;
}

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
    for (const Index & voxel : mark.voxels)
    {
      if (const std::ptrdiff_t offset = demands.Find(voxel); offset >= 0)
      {
        demands.values[offset] = DemandOf(mark);
      }
    }
  }
  return demands;
}
} // namespace varseg::interactive
