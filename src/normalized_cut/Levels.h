// SPDX-License-Identifier: Apache-2.0
#pragma once

// A part of the problem, on coarser lattices.

#include "grid/Pyramid.h"
#include "normalized_cut/Problem.h"

#include <cmath>
#include <deque>
#include <optional>

namespace varseg::normalized_cut
{
/** The image and its marks on one lattice. The pointers that have nothing to show are null. */
struct LevelView
{
  const Lattice &            lattice;
  const std::vector<Field> & planes;
  const std::uint8_t *       seeds;
  const std::uint8_t *       inside;
  const float *              map;
};

/** The image and its marks within a window, as a rule with some axes halved. */
struct Level
{
  Lattice            lattice;
  std::vector<Field> planes;
  Mask               seeds;
  Mask               inside;
  /** The prior map; empty without one. */
  Field map;

  LevelView
  View() const
  {
    return { lattice, planes, seeds.data(), inside.data(), map.empty() ? nullptr : map.data() };
  }
};

/** Whether so many voxels are too many to solve whole. */
bool
IsLarge(const Lattice & lattice, std::ptrdiff_t count);

/** Finest first, down to one that is not large, or whose next would lose a label's seeds. A window that is not halved
 * is one level, at full resolution; the whole image is none. */
std::deque<Level>
LevelsWithin(const Problem & problem, const LevelView & image, const Box & window);

/** The problem as it looks on a level of a window, with its volume range, groups and linear constraints. */
class LevelProblem
{
public:
  LevelProblem(const Problem & outer, const Box & window, const Level & level);
  LevelProblem(const LevelProblem &) = delete;
  LevelProblem &
  operator=(const LevelProblem &) = delete;

  const Problem &
  Get() const
  {
    return *m_Problem;
  }

private:
  void
  DescribeImages(const Problem & outer, const Level & level);

  Field                    m_Pixels;
  Mask                     m_Groups;
  itk::SegmentationSummary m_Summary;
  Job                      m_Job;
  Options                  m_Options;
  std::optional<Problem>   m_Problem;
};

/** Calls visit(offset, index) for each row of a window of `fine` that lies within the coarse row at `index`. The offset
 * is that in `fine` of its first voxel, and the index counts from the window's corner. */
template <typename Visit>
void
ForWindowRows(const Lattice & fine, const Box & window, const Index & halvings, const Index & index, Visit && visit)
{
  Index first{};
  Index end{};
  for (int axis = 1; axis < fine.dimension; ++axis)
  {
    first[axis] = index[axis] << halvings[axis];
    end[axis] = std::min((index[axis] + 1) << halvings[axis], window.end[axis] - window.begin[axis]);
  }
  Index row = first;
  for (int axis = 1; axis < fine.dimension;)
  {
    visit(fine.Offset(Sum(row, window.begin)), static_cast<const Index &>(row));
    for (axis = 1; axis < fine.dimension && ++row[axis] == end[axis]; ++axis)
    {
      row[axis] = first[axis];
    }
  }
}

/** A prior's reach is counted in voxels, so on a coarser lattice its weight is this many times as large. */
inline double
PriorGrowth(const Lattice & coarse, const Lattice & fine)
{
  return std::pow(coarse.SmallestSpacing() / fine.SmallestSpacing(), 2);
}
} // namespace varseg::normalized_cut
