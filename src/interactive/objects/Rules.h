// SPDX-License-Identifier: Apache-2.0
#pragma once

// What an object's standing marks ask for in a frame.

#include "interactive/marks/Steps.h"
#include "interactive/time/Film.h"

#include <deque>

namespace varseg::interactive
{
/** One object's marks in force in one frame, on its lattice. */
class Drawing
{
public:
  /** The last `fresh` of the standing marks are new. Refuses marks that would take far more memory than the image. */
  Drawing(const Film & film, const Standing & standing, std::size_t frame, std::size_t fresh = 0);
  Drawing(const Drawing &) = delete;
  Drawing &
  operator=(const Drawing &) = delete;

  const RasterMarks &
  Marks() const
  {
    return m_Marks;
  }
  /** The new ones, which come last. */
  RasterMarks
  Fresh() const
  {
    return { m_Marks.end() - static_cast<std::ptrdiff_t>(m_Fresh), m_Marks.end() };
  }
  /** Puts an outside mark before all that are in force, unless a new mask ends those. */
  void
  AddOutside(std::vector<Index> voxels);

private:
  std::deque<RasterMark> m_Rasters;
  RasterMarks            m_Marks;
  std::size_t            m_Fresh{ 0 };
};

/** The slice that a lock or an unlock names, on the whole lattice. It is empty if a mask leaves it out. */
Box
SliceOf(const Film & film, const itk::SegmentationMark & lock);

std::vector<Box>
LockedSlicesOf(const Film & film, const Standing & standing);

/** The object's locks and intensity range in a frame, where it has that mask now. */
Confines
OwnConfines(const Film & film, const Standing & standing, std::size_t frame, const Patch & mask);

/** The mask as the confines have it. */
Patch
Confined(const Scan & scan, const Confines & confines, const Patch & mask);
} // namespace varseg::interactive
