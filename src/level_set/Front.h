// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "level_set/BitGrid.h"

namespace varseg::level_set
{
/** The level-set function is this far from 0 outside the band. It has to be well beyond the delta function's width. */
constexpr float height = 4.0F;

/** The level-set function, which is negative inside, and the band of voxels where it changes. */
struct Front
{
  Front() = default;
  /** The function is -height on `start`, and height elsewhere. */
  Front(const BitGrid & grid, Bits start);

  /** Finds the band around the voxels that are `inside`, and resets the function at those that have left it. */
  void
  FindBand(const Workers & workers, const BitGrid & grid, bool isFullGrid);
  /** Takes over the state of a front whose lattice begins at `shift` in this one's. */
  void
  Adopt(const BitGrid & grid, const Front & old, const BitGrid & oldGrid, const Index & shift);

  Field function;
  Bits  inside;
  /** The voxels that have ever changed side. */
  Bits crossed;
  /** The voxels with a face neighbour on the other side. */
  Bits           rim;
  std::ptrdiff_t rimCount{ 0 };
  /** The rim and two more layers. */
  Bits band;
  /** The words that hold the band or its neighbours, in order. Compact arrays keep a packet for each, from slot 1. */
  std::vector<std::int32_t> words;
  /** Each of those words' slot. The other entries are stale. */
  std::vector<std::int32_t> slots;

private:
  std::array<Bits, 2> m_Layers;
};

/** The bounds of a set of voxels. */
Box
BoundsOf(const Workers & workers, const BitGrid & grid, const Bits & bits);
} // namespace varseg::level_set
