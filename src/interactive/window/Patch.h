// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Masks.h"

namespace varseg::interactive
{
/** A place between the voxels of a lattice, whose centres are at whole numbers. */
using Position = std::array<double, maxDimension>;

Position
PositionOf(const Index & index);
Box
BoxAt(int dimension, const Index & index);
/** Empty if they do not meet. */
Box
Overlap(int dimension, const Box & first, const Box & second);
/** The box as seen from `origin`. */
Box
Relative(Box box, const Index & origin);

/** A set of the scan's voxels, held within a box so that its cost follows its own size. */
struct Patch
{
  Box box;
  /** The box's shape. */
  Lattice lattice;
  Mask    values;

  Patch() = default;
  /** Holds no voxel yet. */
  Patch(const Lattice & scan, const Box & extent);

  bool
  IsEmpty() const;
  std::ptrdiff_t
  Count() const;
  /** Where a voxel of the scan lies in `values`, or -1. */
  std::ptrdiff_t
  Find(const Index & index) const;
  bool
  Holds(const Index & index) const;
  /** The same voxels within another box; those beyond it are lost. */
  Patch
  Within(const Lattice & scan, const Box & extent) const;
  /** The same voxels in the smallest box. */
  Patch
  Trimmed() const;
  /** Calls visit(first voxel, length) for each run of its voxels along a row. */
  template <typename Visit>
  void
  ForRuns(Visit && visit) const
  {
    if (values.empty())
    {
      return;
    }
    lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, Index first) {
      for (std::ptrdiff_t end = 0; first[0] < lattice.size[0]; first[0] = end)
      {
        end = EndOfRun(&values[offset], first[0], lattice.size[0]);
        if (values[offset + first[0]] != 0)
        {
          visit(Sum(first, box.begin), end - first[0]);
        }
      }
    });
  }

  /** Calls visit(index) for each of its voxels. */
  template <typename Visit>
  void
  ForEach(Visit && visit) const
  {
    ForRuns([&](Index voxel, std::ptrdiff_t length) {
      for (; length > 0; --length, ++voxel[0])
      {
        visit(static_cast<const Index &>(voxel));
      }
    });
  }

  /** Calls merge(own, others) for each voxel that both boxes hold. */
  template <typename Merge>
  void
  Combine(const Patch & other, Merge && merge)
  {
    const Box shared = Overlap(lattice.dimension, box, other.box);
    if (shared.IsEmpty())
    {
      return;
    }
    const Lattice part = lattice.Cropped(shared);
    const Index   ownStart = Relative(shared, box.begin).begin;
    const Index   otherStart = Relative(shared, other.box.begin).begin;
    part.ForRows(0, part.Rows(), [&, length = part.size[0]](std::ptrdiff_t, const Index & row) {
      std::uint8_t *       own = &values[lattice.Offset(Sum(row, ownStart))];
      const std::uint8_t * others = &other.values[other.lattice.Offset(Sum(row, otherStart))];
      for (std::ptrdiff_t x = 0, end = length; x < end; ++x)
      {
        merge(own[x], others[x]);
      }
    });
  }
};

Patch
Union(const Lattice & scan, const Patch & first, const Patch & second);
/** The voxels of `first` that `second` lacks. */
Patch
Difference(Patch first, const Patch & second);
Patch
Intersection(const Patch & first, const Patch & second);
/** The voxels that have this value. */
Patch
Where(Patch patch, std::uint8_t value);
Patch
PatchOf(const Lattice & scan, const std::vector<Index> & voxels);
/** The face-connected pieces of `patch` that share a voxel with `anchors`. */
Patch
PiecesAt(Patch patch, const Patch & anchors);
/** The physical side of a cube of its volume. */
double
SideOf(const Patch & patch);
double
Dice(const Patch & first, const Patch & second);
} // namespace varseg::interactive
