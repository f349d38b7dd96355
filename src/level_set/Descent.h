// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkSobolevLevelSetOptions.h"
#include "level_set/Kernels.h"

namespace varseg::level_set
{
using Options = itk::SobolevLevelSetOptions;

/** The sum over the axes of 1 / spacing^2, in units of the smallest spacing. The Laplacian's norm is below 4 times it.
 */
double
LaplacianScale(const Lattice & lattice);

/** Takes steps of steepest descent. It owns the compact arrays, and the grid and the front must outlive it. */
class Descent
{
public:
  Descent(const Workers & workers, const BitGrid & grid, Front & front)
    : m_Workers(workers)
    , m_Grid(grid)
    , m_Front(front)
  {}

  /** What a step did. */
  struct Move
  {
    /** The change in the number of voxels inside. */
    std::ptrdiff_t growth{ 0 };
    /** The voxels that changed side for the first time. */
    std::ptrdiff_t crossed{ 0 };
  };

  /** Moves the front and finds its new band, unless that would add more than `room` voxels. */
  Move
  Step(const Options & options, const Energy & energy, std::ptrdiff_t room);

  /** The compact array that holds the L2 gradient, sized for the front's band. */
  float *
  RightSide();
  /** Solves (I - Laplacian) x = RightSide(), which it overwrites, and returns x. */
  const float *
  Solve(itk::LevelSetSolver solver);

private:
  template <typename Work>
  double
  SumPackets(Work && work) const;
  float *
  Array(std::size_t number);
  const float *
  SolveByChebyshev();
  const float *
  SolveByConjugateGradients();
  const float *
  SolveByTransform();
  /** Takes the new signs of these packets if they fit, and returns how many voxels changed side for the first time. */
  double
  Cross(const Packets & packets, bool fits);

  Workers                             m_Workers;
  const BitGrid &                     m_Grid;
  Front &                             m_Front;
  std::array<Field, maxDimension + 1> m_Arrays;
  std::size_t                         m_Slots{ 0 };
  Bits                                m_Signs;
};
} // namespace varseg::level_set
