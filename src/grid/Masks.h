// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Buffer.h"
#include "grid/Workers.h"

namespace varseg
{
/** Where the values first differ from the one at `begin`, or `limit`. */
std::ptrdiff_t
EndOfRun(const std::uint8_t * values, std::ptrdiff_t begin, std::ptrdiff_t limit);

/** Calls visit(x, value) for each of `count` values that is not 0. It is quick where few are. */
template <typename Visit>
void
ForMarked(const std::uint8_t * values, std::ptrdiff_t count, Visit && visit)
{
  for (std::ptrdiff_t x = 0; x < count; x = values[x] == 0 ? EndOfRun(values, x, count) : x + 1)
  {
    if (values[x] != 0)
    {
      visit(x, values[x]);
    }
  }
}

std::ptrdiff_t
CountEqual(const Mask & values, std::uint8_t value);
std::ptrdiff_t
CountEqual(const Workers & workers, const Mask & values, std::uint8_t value);

/** The number of non-zero voxels. */
std::ptrdiff_t
CountOf(const Mask & mask);

/** The bounds of the non-zero voxels of the row that starts at `index`. */
Box
BoundsOfRow(const Lattice & lattice, const Index & index, const std::uint8_t * row);

/** The bounds of the non-zero voxels. */
Box
BoundsOf(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask);

template <typename T>
Buffer<T>
Crop(const Lattice & lattice, const T * values, const Box & box)
{
  const Lattice part = lattice.Cropped(box);
  Buffer<T>     cropped(part.count);
  part.ForRows(0, part.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    std::copy_n(values + lattice.Offset(Sum(index, box.begin)), part.size[0], &cropped[offset]);
  });
  return cropped;
}

/** The reverse of Crop. */
template <typename T>
void
Paste(const Lattice & lattice, const T * cropped, const Box & box, T * values)
{
  const Lattice part = lattice.Cropped(box);
  part.ForRows(0, part.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    std::copy_n(cropped + offset, part.size[0], values + lattice.Offset(Sum(index, box.begin)));
  });
}

template <typename T>
void
ClearBeyond(const Lattice & lattice, const Box & box, T * values)
{
  if (!box.Holds(lattice.Whole()))
  {
    const Buffer<T> kept = box.IsEmpty() ? Buffer<T>() : Crop(lattice, values, box);
    std::fill_n(values, lattice.count, T());
    if (!box.IsEmpty())
    {
      Paste(lattice, kept.data(), box, values);
    }
  }
}

/** Face-connected pieces of equal, non-zero value, numbered from 1 in the order of their first voxels. */
struct Components
{
  /** 0 where the value is 0. */
  Buffer<std::int32_t> ids;
  std::int32_t         count{ 0 };
};
Components
FindComponents(const Workers & workers, const Lattice & lattice, const std::uint8_t * values);

/** Clears the face-connected pieces of `mask` that hold no non-zero voxel of `anchors`. */
void
KeepAnchored(const Workers & workers, const Lattice & lattice, const std::uint8_t * anchors, std::uint8_t * mask);

/** Clears those with under that share of the largest one's voxels. */
void
KeepLarge(const Workers & workers, const Lattice & lattice, double share, std::uint8_t * mask);
} // namespace varseg
