// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/RasterMarks.h"

#include <memory>

namespace varseg::interactive
{
using SharedPatches = std::vector<std::shared_ptr<const Patch>>;

/** What holds for an object whatever its marks say. */
struct Confines
{
  /** Other objects' voxels. */
  SharedPatches taken;
  /** Those of objects that took from this one. Its marks may claim them without a warning. */
  SharedPatches ceded;
  /** Slices that stay as they are, and the object's voxels on each. */
  std::vector<std::pair<Box, Patch>> locked;
  /** The first channel's values that the object may hold, but on a locked slice. */
  double lowest{ -std::numeric_limits<double>::infinity() };
  double highest{ std::numeric_limits<double>::infinity() };

  bool
  HasRange() const
  {
    return std::isfinite(lowest) || std::isfinite(highest);
  }
};

/** What is settled about one object's voxels: by its marks, its confines and the user's mask. */
class Demands
{
public:
  /** The scan and the marks must outlive it. */
  Demands(const Scan & scan, const RasterMarks & marks, Confines confines)
    : m_Scan(scan)
    , m_Marks(marks)
    , m_Confines(std::move(confines))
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
  /** Outside boxes and lassos. Other objects are none of them: a model that is shown a label map takes whatever lies
   * between its labels for the object. */
  std::vector<const Patch *>
  Excluded() const;
  bool
  ClaimsAnotherObject() const;

private:
  const Scan &        m_Scan;
  const RasterMarks & m_Marks;
  Confines            m_Confines;
};
} // namespace varseg::interactive
