// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Workers.h"
#include "mixture/Planes.h"

namespace varseg::mixture
{
/** The voxels of one chequerboard colour in one row, from the mask's first to its last. */
struct Run
{
  /** The first voxel: in the planes, and in the lattice, where the others follow at steps of 2. */
  std::ptrdiff_t position;
  std::ptrdiff_t offset;
  std::ptrdiff_t count;
  /** The count, padded to whole packets with sites that are outside. */
  std::ptrdiff_t length;
  /** The positions of the first voxel's neighbours: before and after it on each axis. */
  std::array<std::ptrdiff_t, std::size_t{ 2 } * maxDimension> neighbors;
};

/** Lays out the mask's voxels so that a run and each of its neighbours are contiguous, and vector code needs no
 * gathers. A row keeps only the span that it or a neighbouring row uses. Planes hold 0 outside the mask. */
class Sites
{
public:
  Sites(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask);

  const Workers &
  GetWorkers() const
  {
    return m_Workers;
  }
  const Lattice &
  GetLattice() const
  {
    return m_Lattice;
  }
  /** All of one colour, then all of the other. Every edge has one end in each. */
  const std::vector<Run> &
  Runs() const
  {
    return m_Runs;
  }
  std::ptrdiff_t
  RunCount() const
  {
    return static_cast<std::ptrdiff_t>(m_Runs.size());
  }
  std::ptrdiff_t
  FirstColorRuns() const
  {
    return m_FirstColorRuns;
  }
  std::ptrdiff_t
  LongestRun() const
  {
    return m_LongestRun;
  }
  std::ptrdiff_t
  RunsPerBlock() const
  {
    return 1 + Workers::voxelsPerBlock / (2 * m_LongestRun);
  }
  std::ptrdiff_t
  PlaneLength() const
  {
    return m_PlaneLength;
  }
  /** A plane that is 1 in the mask. */
  const float *
  Inside() const
  {
    return m_Inside[0];
  }
  /** 1 for the finest axis, and falling with the square of the spacing. */
  double
  AxisWeight(int axis) const;

  /** Where a voxel lies in the planes, or -1 if it is outside the lattice or the mask. */
  std::ptrdiff_t
  Position(const Index & index) const;

  /** Calls visit(begin, end) for every block of runs, on the job's threads. */
  template <typename Visit>
  void
  ForBlocks(Visit && visit) const
  {
    m_Workers.ForBlocks(RunCount(), RunsPerBlock(), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      visit(m_Runs.data() + begin, m_Runs.data() + end);
    });
  }

  /** Calls visit(run) for every run, likewise. */
  template <typename Visit>
  void
  ForRuns(Visit && visit) const
  {
    ForBlocks([&](const Run * begin, const Run * end) { std::for_each(begin, end, visit); });
  }

  /** Calls visit(position, offset) for every voxel of the mask, on the job's threads. */
  template <typename Visit>
  void
  ForSites(Visit && visit) const
  {
    ForRuns([&, inside = Inside()](const Run & run) {
      for (std::ptrdiff_t i = 0; i < run.count; ++i)
      {
        if (inside[run.position + i] != 0.0F)
        {
          visit(run.position + i, run.offset + 2 * i);
        }
      }
    });
  }

  /** A plane's values on the lattice. */
  Field
  Unpack(const float * plane) const;
  /** Averages each site with its neighbours, twice, which blurs about as much as a cube of side 3. */
  void
  Blur(const Planes & planes, int count) const;

private:
  struct Span
  {
    std::ptrdiff_t begin{ 0 };
    std::ptrdiff_t end{ 0 };
  };
  std::vector<Span>
  FindSpans() const;
  Span
  StoredSpan(const std::vector<Span> & spans, std::ptrdiff_t row, const Index & index) const;
  void
  PlaceColor(const std::vector<Span> & spans, int color);
  void
  Link(Run & run) const;
  std::ptrdiff_t
  Place(std::ptrdiff_t row, std::ptrdiff_t x) const
  {
    return m_Bases[2 * row + (x & 1)] + (x + 2) / 2;
  }
  void
  Average(const float * source, float * target) const;

  Workers                          m_Workers;
  Lattice                          m_Lattice;
  const std::uint8_t *             m_Mask;
  std::vector<std::ptrdiff_t>      m_Bases;
  std::vector<Run>                 m_Runs;
  std::ptrdiff_t                   m_FirstColorRuns{ 0 };
  std::ptrdiff_t                   m_LongestRun;
  std::ptrdiff_t                   m_PlaneLength;
  PlaneStore                       m_Inside;
  std::array<double, maxDimension> m_AxisWeights{};
};
} // namespace varseg::mixture
