// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
/** What is settled about one object's voxels: by its marks, the other objects and the user's mask. */
class Demands
{
public:
  /** The scan and the marks must outlive it. */
  Demands(const Scan & scan, const RasterMarks & marks, std::vector<Patch> taken)
    : m_Scan(scan)
    , m_Marks(marks)
    , m_Taken(std::move(taken))
  {}

  /** A Demand for each voxel. */
  Patch
  Within(const Box & box) const;
  /** The voxels of which this is demanded in vain. */
  Patch
  Unmet(const Patch & mask, Demand demand) const;
  /** The mask with those voxels painted in or out. */
  Patch
  Obeying(const Patch & mask) const;
  /** The unmet part of the oldest mark that has one, or nothing; and whether it is missing from the mask. */
  std::pair<Patch, bool>
  NextMistake(const Patch & mask) const;
  /** The other objects, and outside boxes and lassos. */
  std::vector<const Patch *>
  Excluded() const;
  bool
  ClaimsAnotherObject() const;

private:
  const Scan &        m_Scan;
  const RasterMarks & m_Marks;
  std::vector<Patch>  m_Taken;
};
} // namespace varseg::interactive
