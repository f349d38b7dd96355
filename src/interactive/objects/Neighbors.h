// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/objects/Turn.h"

namespace varseg::interactive
{
/** The other objects, as one object or one step's objects meet them. */
class Neighbors
{
public:
  /** `pointed` are voxels of the whole lattice that the new marks put inside. The turn must outlive it. */
  Neighbors(const Turn & turn, const std::set<std::int64_t> & own, const std::vector<Index> & pointed);

  /** Adds the voxels that cannot be taken in a frame: all of them, unless the step takes. Even then an object keeps its
   * locked slices, and what it took from this one unless a new mark points at it. */
  void
  Confine(std::size_t frame, Confines & confines) const;

  /** The voxels of their clicks and strokes in a frame that they still hold. None unless the step takes. */
  std::vector<Index>
  ClicksIn(std::size_t frame) const;

  /** A mask that takes most of another object, and leaves it a hole round its clicks, has found the same thing: the
   * image does not part the two. Each of those voxels then goes to the nearer of their clicks and its `own`. */
  Patch
  Sharing(std::size_t frame, const std::vector<Index> & own, Patch mask) const;

  /** The mask without those objects that it would swallow although no mark points at them: they lie within it. */
  Patch
  Sparing(Patch mask) const;

private:
  const Turn &           m_Turn;
  Objects                m_Others;
  std::set<std::int64_t> m_Pointed;
  /** For each frame. */
  std::vector<SharedPatches> m_Taken;
  std::vector<SharedPatches> m_Ceded;
};

/** The few that are nearest to a voxel. Far ones say nothing about an object, and would outvote those that do. */
std::vector<Index>
NearestTo(const Lattice & scan, const Index & voxel, std::vector<Index> voxels);

double
SquaredDistance(const Lattice & scan, const Index & first, const Index & second);
} // namespace varseg::interactive
