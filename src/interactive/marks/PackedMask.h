// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/window/Patch.h"

namespace varseg::interactive
{
/** A mask as the lengths of its runs, since every step keeps one. */
class PackedMask
{
public:
  explicit PackedMask(const Patch & mask);

  Patch
  Unpacked(const Lattice & scan) const;
  /** As Patch::ForRuns, without unpacking it. */
  void
  ForRuns(const Lattice & scan, const std::function<void(const Index &, std::ptrdiff_t)> & visit) const;
  bool
  Holds(const Lattice & scan, const Index & voxel) const;
  /** The voxels that the patch has too, in a time that follows the runs. */
  Patch
  SharedWith(const Lattice & scan, const Patch & patch) const;
  const Box &
  GetBox() const
  {
    return m_Box;
  }
  std::ptrdiff_t
  Count() const
  {
    return m_Count;
  }

private:
  Box                         m_Box;
  std::ptrdiff_t              m_Count;
  std::vector<std::ptrdiff_t> m_Ends;
};
} // namespace varseg::interactive
