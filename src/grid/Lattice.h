// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace varseg
{
/** The most axes longer than one voxel that an image may have. */
constexpr int maxDimension = 6;

/** A position or extent in voxels. Entries past the lattice's dimension are 0. */
using Index = std::array<std::ptrdiff_t, maxDimension>;

/** The voxels from `begin` up to, but not including, `end`. */
struct Box
{
  Index begin{};
  Index end{};

  bool
  IsEmpty() const
  {
    return end[0] <= begin[0];
  }

  bool
  Holds(const Box & inner) const
  {
    return inner.IsEmpty() || (std::equal(begin.begin(), begin.end(), inner.begin.begin(), std::less_equal<>()) &&
                               std::equal(end.begin(), end.end(), inner.end.begin(), std::greater_equal<>()));
  }

  void
  Include(const Box & other)
  {
    if (IsEmpty())
    {
      *this = other;
    }
    else if (!other.IsEmpty())
    {
      for (int axis = 0; axis < maxDimension; ++axis)
      {
        begin[axis] = std::min(begin[axis], other.begin[axis]);
        end[axis] = std::max(end[axis], other.end[axis]);
      }
    }
  }
};

/** The shape of a dense N-D array whose first axis is fastest. A row runs along that axis. */
struct Lattice
{
  int                              dimension{ 0 };
  Index                            size{};
  Index                            stride{};
  std::array<double, maxDimension> spacing{};
  std::ptrdiff_t                   count{ 0 };

  Lattice() = default;
  /** The spacing is 1 where none is given. */
  explicit Lattice(const std::vector<std::ptrdiff_t> & sizes, const std::vector<double> & spacings = {});

  Lattice
  Resized(const Index & sizes) const;
  Lattice
  Cropped(const Box & box) const;
  Box
  Whole() const
  {
    return { {}, size };
  }
  /** The box with a physical margin, cut to the lattice. */
  Box
  Grown(const Box & box, double margin) const;
  double
  SmallestSpacing() const;
  /** The product of the lattice's own spacings. */
  double
  CellVolume() const;
  std::ptrdiff_t
  Rows() const
  {
    return count / size[0];
  }

  std::ptrdiff_t
  Offset(const Index & index) const
  {
    std::ptrdiff_t offset = 0;
    for (int axis = 0; axis < dimension; ++axis)
    {
      offset += index[axis] * stride[axis];
    }
    return offset;
  }

  Index
  IndexOf(std::ptrdiff_t offset) const
  {
    Index index{};
    for (int axis = dimension - 1; axis > 0; --axis)
    {
      index[axis] = offset / stride[axis];
      offset -= index[axis] * stride[axis];
    }
    index[0] = offset;
    return index;
  }

  bool
  Contains(const Index & index) const
  {
    for (int axis = 0; axis < dimension; ++axis)
    {
      if (index[axis] < 0 || index[axis] >= size[axis])
      {
        return false;
      }
    }
    return true;
  }

  /** Steps to the same place in the next row. */
  void
  NextRow(Index & index) const
  {
    for (int axis = 1; axis < dimension && ++index[axis] == size[axis]; ++axis)
    {
      index[axis] = 0;
    }
  }

  /** Calls visit(offset, index) with the first voxel of each of these rows. */
  template <typename Visit>
  void
  ForRows(std::ptrdiff_t firstRow, std::ptrdiff_t endRow, Visit && visit) const
  {
    Index index = IndexOf(firstRow * size[0]);
    for (std::ptrdiff_t row = firstRow; row < endRow; ++row, NextRow(index))
    {
      visit(row * size[0], static_cast<const Index &>(index));
    }
  }

  /** Calls visit(offset, index) for each voxel of a box. */
  template <typename Visit>
  void
  ForVoxels(const Box & box, Visit && visit) const;
};

/** The radius of the ball with this volume. */
double
BallRadius(int dimension, double volume);

inline Index
Sum(Index left, const Index & right)
{
  for (int axis = 0; axis < maxDimension; ++axis)
  {
    left[axis] += right[axis];
  }
  return left;
}

template <typename Visit>
void
Lattice::ForVoxels(const Box & box, Visit && visit) const
{
  const Lattice part = Cropped(box);
  if (part.count == 0)
  {
    return;
  }
  part.ForRows(0, part.Rows(), [&](std::ptrdiff_t, const Index & row) {
    Index index = Sum(row, box.begin);
    for (std::ptrdiff_t offset = Offset(index); index[0] < box.end[0]; ++index[0], ++offset)
    {
      visit(offset, static_cast<const Index &>(index));
    }
  });
}
} // namespace varseg
