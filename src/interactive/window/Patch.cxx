// SPDX-License-Identifier: Apache-2.0
#include "interactive/window/Patch.h"

#include <cmath>

namespace varseg::interactive
{
Position
PositionOf(const Index & index)
{
  Position position{};
  std::copy(index.begin(), index.end(), position.begin());
  return position;
}

Box
BoxAt(int dimension, const Index & index)
{
  Box box{ index, index };
  std::for_each_n(box.end.begin(), dimension, [](std::ptrdiff_t & end) { ++end; });
  return box;
}

Box
Overlap(int dimension, const Box & first, const Box & second)
{
  Box shared;
  for (int axis = 0; axis < dimension; ++axis)
  {
    shared.begin[axis] = std::max(first.begin[axis], second.begin[axis]);
    shared.end[axis] = std::min(first.end[axis], second.end[axis]);
    if (shared.end[axis] <= shared.begin[axis])
    {
      return {};
    }
  }
  return shared;
}

Box
Relative(Box box, const Index & origin)
{
  for (int axis = 0; axis < maxDimension; ++axis)
  {
    box.begin[axis] -= origin[axis];
    box.end[axis] -= origin[axis];
  }
  return box;
}

Patch::Patch(const Lattice & scan, const Box & extent)
  : box(extent)
  , lattice(scan.Cropped(extent))
  , values(lattice.count, 0)
{}

bool
Patch::IsEmpty() const
{
  const auto size = static_cast<std::ptrdiff_t>(values.size());
  return size == 0 || (values[0] == 0 && EndOfRun(values.data(), 0, size) == size);
}

std::ptrdiff_t
Patch::Count() const
{
  return CountOf(values);
}

std::ptrdiff_t
Patch::Find(const Index & index) const
{
  const Index own = Relative({ index, index }, box.begin).begin;
  return !values.empty() && lattice.Contains(own) ? lattice.Offset(own) : -1;
}

bool
Patch::Holds(const Index & index) const
{
  const std::ptrdiff_t offset = Find(index);
  return offset >= 0 && values[offset] != 0;
}

Patch
Patch::Within(const Lattice & scan, const Box & extent) const
{
  Patch moved(scan, extent);
  moved.Combine(*this, [](std::uint8_t & own, std::uint8_t other) { own = other; });
  return moved;
}

Patch
Patch::Trimmed() const
{
  if (IsEmpty())
  {
    return {};
  }
  const Box bounds = BoundsOf(Workers(), lattice, values.data());
  return Within(lattice, { Sum(bounds.begin, box.begin), Sum(bounds.end, box.begin) });
}

Patch
Union(const Lattice & scan, const Patch & first, const Patch & second)
{
  Box both = first.box;
  both.Include(second.box);
  Patch joined = first.Within(scan, both);
  joined.Combine(second, [](std::uint8_t & own, std::uint8_t other) { own |= other; });
  return joined;
}

Patch
Difference(Patch first, const Patch & second)
{
  first.Combine(second, [](std::uint8_t & own, std::uint8_t other) { own = other != 0 ? 0 : own; });
  return first;
}

Patch
Intersection(const Patch & first, const Patch & second)
{
  return Difference(first, Difference(first, second));
}

Patch
Where(Patch patch, std::uint8_t value)
{
  std::for_each(patch.values.begin(), patch.values.end(), [=](std::uint8_t & own) { own = own == value; });
  return patch;
}

Patch
PatchOf(const Lattice & scan, const std::vector<Index> & voxels)
{
  Box bounds;
  for (const Index & voxel : voxels)
  {
    bounds.Include(BoxAt(scan.dimension, voxel));
  }
  Patch patch(scan, bounds);
  for (const Index & voxel : voxels)
  {
    patch.values[patch.Find(voxel)] = 1;
  }
  return patch;
}

Patch
PiecesAt(Patch patch, const Patch & anchors)
{
  if (!patch.values.empty())
  {
    KeepAnchored(Workers(), patch.lattice, anchors.Within(patch.lattice, patch.box).values.data(), patch.values.data());
  }
  return patch;
}

double
SideOf(const Patch & patch)
{
  return std::pow(static_cast<double>(patch.Count()) * patch.lattice.CellVolume(), 1.0 / patch.lattice.dimension);
}

double
Dice(const Patch & first, const Patch & second)
{
  const std::ptrdiff_t count = first.Count();
  const std::ptrdiff_t shared = count - Difference(first, second).Count();
  return 2.0 * static_cast<double>(shared) / static_cast<double>(std::max<std::ptrdiff_t>(count + second.Count(), 1));
}
} // namespace varseg::interactive
