#include "interactive/Stamps.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
/** Marks before a given mask no longer count. */
Stamps::const_iterator
FirstInForce(const Stamps & stamps)
{
  return std::find_if(stamps.rbegin(), stamps.rend(), [](const Stamp * stamp) { return stamp->kind == MarkKind::Mask; })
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
InsideVoxelsOf(const Stamp & stamp)
{
  std::vector<Index> voxels = stamp.kind == MarkKind::Outside ? std::vector<Index>() : stamp.voxels;
  for (const Outline & outline : stamp.outlines)
  {
    outline.filled.ForEach([&](const Index & voxel) { voxels.push_back(voxel); });
  }
  return voxels;
}

/** The last box, widened for the marks after it. */
std::pair<const Stamp *, Cuboid>
BoxInForce(const Lattice & scan, const Stamps & stamps)
{
  std::pair<const Stamp *, Cuboid> found;
  std::for_each(FirstInForce(stamps), stamps.end(), [&](const Stamp * stamp) {
    if (stamp->kind == MarkKind::Box)
    {
      found = { stamp, stamp->box };
    }
    else if (found.first)
    {
      WidenCuboid(found.second, InsideVoxelsOf(*stamp), scan.dimension);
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

/** A click against an outline says that the line is wrong thereabouts, not at one voxel. */
void
FreeAround(const Lattice & scan, const Outline & outline, const Index & voxel, Demand demand, Patch & demands)
{
  if (voxel[outline.axis] != outline.filled.box.begin[outline.axis] || outline.filled.Holds(voxel) == (demand == In))
  {
    return;
  }
  const double area = static_cast<double>(outline.filled.Count()) * scan.CellVolume() / scan.spacing[outline.axis];
  const double reach = std::max(0.25 * std::pow(area, 1.0 / (scan.dimension - 1)), 2.0 * scan.SmallestSpacing());
  Box          near = scan.Grown(BoxAt(scan.dimension, voxel), reach);
  near.begin[outline.axis] = voxel[outline.axis];
  near.end[outline.axis] = voxel[outline.axis] + 1;
  scan.ForVoxels(Overlap(scan.dimension, near, demands.box), [&](std::ptrdiff_t, const Index & index) {
    double squared = 0.0;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      squared += std::pow(static_cast<double>(index[axis] - voxel[axis]) * scan.spacing[axis], 2);
    }
    if (squared <= reach * reach && outline.filled.Holds(index) != (demand == In))
    {
      demands.values[demands.Find(index)] = Free;
    }
  });
}

Demand
DemandOf(const Stamp & stamp)
{
  return stamp.kind == MarkKind::Outside ? Out : In;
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

Hints
HintsOf(const Lattice & scan, const Stamps & stamps)
{
  Hints hints;
  if (const auto [stamp, box] = BoxInForce(scan, stamps); stamp)
  {
    hints.box = box;
  }
  std::map<std::ptrdiff_t, Demand> later;
  for (auto at = stamps.end(), first = FirstInForce(stamps); at != first;)
  {
    const Stamp & stamp = **--at;
    if (stamp.kind == MarkKind::Inside || stamp.kind == MarkKind::Outside)
    {
      std::vector<Index> &     list = stamp.kind == MarkKind::Inside ? hints.inside : hints.outside;
      const std::vector<Index> voxels = Uncontested(scan, stamp.voxels, later, DemandOf(stamp));
      list.insert(list.begin(), voxels.begin(), stamp.isExact ? voxels.begin() : voxels.end());
    }
    if (stamp.kind == MarkKind::Diameter && !hints.diameter)
    {
      hints.diameter = stamp.diameter;
    }
    for (const Outline & outline : stamp.outlines)
    {
      const auto isRedrawn = [&](const Outline & newer) {
        return newer.axis == outline.axis && newer.filled.box.begin[newer.axis] == outline.filled.box.begin[newer.axis];
      };
      if (std::none_of(hints.outlines.begin(), hints.outlines.end(), isRedrawn))
      {
        hints.outlines.push_back(outline);
      }
    }
  }
  return hints;
}

itk::SegmentationVolumeRange
RangeOf(const Stamps & stamps)
{
  const auto last = std::find_if(
    stamps.rbegin(), stamps.rend(), [](const Stamp * stamp) { return stamp->kind == MarkKind::VolumeRange; });
  return last == stamps.rend() ? itk::SegmentationVolumeRange() : (*last)->range;
}

Box
DemandedBounds(const Lattice & scan, const Stamps & stamps)
{
  Box bounds;
  std::for_each(FirstInForce(stamps), stamps.end(), [&](const Stamp * stamp) {
    for (const Index & voxel : InsideVoxelsOf(*stamp))
    {
      bounds.Include(BoxAt(scan.dimension, voxel));
    }
  });
  return bounds;
}

Patch
DemandsWithin(const Lattice & scan, const Stamps & stamps, const Box & box)
{
  Patch demands(scan, box);
  if (box.IsEmpty())
  {
    return demands;
  }
  const auto [boxStamp, cuboid] = BoxInForce(scan, stamps);
  const auto first = FirstInForce(stamps);
  for (auto at = first; at != stamps.end(); ++at)
  {
    const Stamp & stamp = **at;
    if (&stamp == boxStamp)
    {
      PaintBeyond(cuboid, demands);
    }
    for (const Outline & outline : stamp.outlines)
    {
      PaintOutline(scan, outline, demands);
      std::for_each(at, stamps.end(), [&](const Stamp * later) {
        for (const Index & voxel : later->voxels)
        {
          FreeAround(scan, outline, voxel, DemandOf(*later), demands);
        }
      });
    }
    for (const Index & voxel : stamp.voxels)
    {
      if (const std::ptrdiff_t offset = demands.Find(voxel); offset >= 0)
      {
        demands.values[offset] = DemandOf(stamp);
      }
    }
  }
  return demands;
}
} // namespace varseg::interactive
