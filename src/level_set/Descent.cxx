// SPDX-License-Identifier: Apache-2.0
#include "level_set/Descent.h"

#include "level_set/CosineTransform.h"

#include <cmath>
#include <limits>
#include <numeric>

namespace varseg::level_set
{
namespace
{
/** Calls visit(i) for each entry of the packets in a compact array. */
template <typename Visit>
void
ForEntries(const Packets & packets, Visit && visit)
{
  for (std::ptrdiff_t i = (packets.begin + 1) * packetSize, end = (packets.end + 1) * packetSize; i < end; ++i)
  {
    visit(i);
  }
}

double
Dot(const Packets & packets, const float * one, const float * other)
{
  std::array<float, packetSize> lanes{};
  for (std::ptrdiff_t slot = packets.begin + 1; slot <= packets.end; ++slot)
  {
    for (std::ptrdiff_t lane = 0; lane < packetSize; ++lane)
    {
      lanes[lane] += one[slot * packetSize + lane] * other[slot * packetSize + lane];
    }
  }
  return std::accumulate(lanes.begin(), lanes.end(), 0.0);
}
} // namespace

double
LaplacianScale(const Lattice & lattice)
{
  double sum = 0.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    sum += std::pow(lattice.SmallestSpacing() / lattice.spacing[axis], 2);
  }
  return sum;
}

/** Calls work(packets) for blocks of the band on the job's threads, and adds up what it returns, if anything. */
template <typename Work>
double
Descent::SumPackets(Work && work) const
{
  constexpr std::ptrdiff_t packetsPerBlock = 256;
  return m_Workers.Sum(
    static_cast<std::ptrdiff_t>(m_Front.words.size()), packetsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      const Packets packets{ m_Grid, m_Front, begin, end };
      if constexpr (std::is_void_v<decltype(work(packets))>)
      {
        work(packets);
        return 0.0;
      }
      else
      {
        return work(packets);
      }
    });
}

float *
Descent::Array(std::size_t number)
{
  // Arrays never shrink, so that stale slots stay in range. There is a spare packet at each end.
  Field & array = m_Arrays[number];
  m_Slots = std::max(m_Slots, m_Front.words.size() + 2);
  if (array.size() < m_Slots * packetSize)
  {
    array = Field();
    array.assign((m_Slots + m_Slots / 4) * packetSize, 0.0F);
  }
  return array.data();
}

float *
Descent::RightSide()
{
  return Array(0);
}

const float *
Descent::SolveByChebyshev()
{
  // The operator's eigenvalues lie within `radius` of `center`.
  constexpr int steps = 3;
  const double  radius = 2.0 * LaplacianScale(m_Grid.GetLattice());
  const double  center = 1.0 + radius;
  float *       residual = RightSide();
  float *       solution = Array(1);
  float *       direction = Array(2);
  float *       next = Array(3);
  SumPackets([=, scale = static_cast<float>(1.0 / center)](const Packets & packets) {
    ForEntries(packets, [=](std::ptrdiff_t i) { solution[i] = direction[i] = scale * residual[i]; });
  });
  double ratio = radius / center;
  for (int step = 0; step < steps; ++step)
  {
    const double nextRatio = 1.0 / (2.0 * center / radius - ratio);
    SumPackets([&](const Packets & packets) {
      TakeChebyshevStep(packets, { nextRatio * ratio, 2.0 * nextRatio / radius, direction, next, residual, solution });
    });
    std::swap(direction, next);
    ratio = nextRatio;
  }
  return solution;
}

const float *
Descent::SolveByConjugateGradients()
{
  // The condition number is at most 25, so the tolerance is always met long before the last step.
  constexpr int    mostSteps = 100;
  constexpr double tolerance = 1e-3;
  float *          residual = RightSide();
  float *          solution = Array(1);
  float *          direction = Array(2);
  float *          product = Array(3);
  float *          preconditioner = Array(4);
  const double     first = SumPackets([=](const Packets & packets) {
    ApplyOperator(packets, nullptr, preconditioner);
    ForEntries(packets, [=](std::ptrdiff_t i) {
      preconditioner[i] = 1.0F / std::max(preconditioner[i], 1.0F);
      direction[i] = preconditioner[i] * residual[i];
      solution[i] = 0.0F;
    });
    return Dot(packets, residual, direction);
  });
  double           norm = first;
  for (int step = 0; step < mostSteps && norm > std::max(tolerance * tolerance * first, 1e-24); ++step)
  {
    const auto   length = static_cast<float>(norm / SumPackets([=](const Packets & packets) {
                                             ApplyOperator(packets, direction, product);
                                             return Dot(packets, direction, product);
                                           }));
    const double nextNorm = SumPackets([=](const Packets & packets) {
      ForEntries(packets, [=](std::ptrdiff_t i) { solution[i] += length * direction[i]; });
      ForEntries(packets, [=](std::ptrdiff_t i) {
        residual[i] -= length * product[i];
        product[i] = preconditioner[i] * residual[i];
      });
      return Dot(packets, residual, product);
    });
    SumPackets([=, momentum = static_cast<float>(nextNorm / norm)](const Packets & packets) {
      ForEntries(packets, [=](std::ptrdiff_t i) { direction[i] = product[i] + momentum * direction[i]; });
    });
    norm = nextNorm;
  }
  return solution;
}

const float *
Descent::SolveByTransform()
{
  const Lattice & lattice = m_Grid.GetLattice();
  float *         compact = RightSide();
  const auto      rowAt = [&](const Index & index) {
    return compact + m_Front.slots[m_Grid.Position(index) / packetSize] * packetSize;
  };
  Field & dense = m_Arrays.back();
  dense.resize(std::max<std::size_t>(dense.size(), lattice.count));
  m_Workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    std::copy_n(rowAt(index), lattice.size[0], &dense[offset]);
  });
  SolveByCosineTransform(m_Workers, lattice, dense);
  m_Workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    std::copy_n(&dense[offset], lattice.size[0], rowAt(index));
  });
  return compact;
}

const float *
Descent::Solve(itk::LevelSetSolver solver)
{
  if (solver == itk::LevelSetSolver::Chebyshev)
  {
    return SolveByChebyshev();
  }
  return solver == itk::LevelSetSolver::CosineTransform ? SolveByTransform() : SolveByConjugateGradients();
}

double
Descent::Cross(const Packets & packets, bool fits)
{
  std::ptrdiff_t crossed = 0;
  for (std::ptrdiff_t i = packets.begin; i < packets.end; ++i)
  {
    const std::int32_t word = m_Front.words[i];
    const Word         changed = m_Front.inside[word] ^ m_Signs[i];
    if (fits)
    {
      crossed += CountOf(static_cast<Word>(changed & ~m_Front.crossed[word]));
      m_Front.crossed[word] |= changed;
      m_Front.inside[word] = m_Signs[i];
    }
    else
    {
      // Those that would have crossed wait just short of the outline.
      ForBits(word, changed, [&](std::ptrdiff_t position) {
        m_Front.function[position] = m_Front.function[position] < 0.0F ? 0.01F : -0.01F;
      });
    }
  }
  return static_cast<double>(crossed);
}

Descent::Move
Descent::Step(const Options & options, const Energy & energy, std::ptrdiff_t room)
{
  Normals normals{};
  for (int axis = 0; axis < m_Grid.Axes(); ++axis)
  {
    normals[axis] = Array(axis + 1);
  }
  float * right = RightSide();
  SumPackets([&](const Packets & packets) { ComputeNormals(packets, normals); });
  SumPackets([&](const Packets & packets) { ComputeGradient(packets, energy, normals, right); });
  const float * gradient = options.gradient == itk::LevelSetGradient::Sobolev ? Solve(options.solver.Get()) : right;
  const float   limit = options.fullGrid && options.paper ? std::numeric_limits<float>::max() : height;
  m_Signs.resize(m_Front.words.size());
  const auto growth = static_cast<std::ptrdiff_t>(SumPackets([&](const Packets & packets) {
    Descend(packets, gradient, options.timeStep.Get(), limit, m_Front.function.data(), m_Signs.data());
    std::ptrdiff_t part = 0;
    for (std::ptrdiff_t i = packets.begin; i < packets.end; ++i)
    {
      part += CountOf(m_Signs[i]) - CountOf(m_Front.inside[m_Front.words[i]]);
    }
    return static_cast<double>(part);
  }));
  const Move move{ growth, static_cast<std::ptrdiff_t>(SumPackets([&](const Packets & packets) {
                     return Cross(packets, growth <= room);
                   })) };
  m_Front.FindBand(m_Workers, m_Grid, options.fullGrid);
  return move;
}
} // namespace varseg::level_set
