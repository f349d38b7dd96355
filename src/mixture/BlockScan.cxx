// SPDX-License-Identifier: Apache-2.0
#include "mixture/BlockScan.h"

#include <cmath>
#include <numeric>

namespace varseg::mixture
{
namespace
{
/** Gives all the sites of a cube the same proportions, as if they were one site. */
class BlockUpdater
{
public:
  BlockUpdater(const Options & options, const Model & model, Planes posteriors)
    : m_Model(model)
    , m_Posteriors(posteriors)
    , m_Solver(options.siteSolver.Get())
    , m_Test(options.scan.Get() == itk::MixtureScan::Grid ? options.blockTest : itk::MixtureBlockTest::None)
    , m_Buffers(6 * std::ptrdiff_t{ model.classes }, packetSize)
  {}

  double
  Update(const Box & block)
  {
    Gather(block);
    if (m_Members.empty())
    {
      return 0.0;
    }
    const Planes common = Solve();
    if (m_Test != itk::MixtureBlockTest::None && !(Value(common) > m_OldValue))
    {
      return 0.0;
    }
    double change = 0.0;
    for (int j = 0; j < m_Model.classes; ++j)
    {
      for (const std::ptrdiff_t position : m_Members)
      {
        change += std::abs(*common[j] - std::exchange(m_Model.proportions[j][position], *common[j]));
      }
    }
    return change;
  }

private:
  /** One class's share of the objective is posterior ln y - (stiffness y^2 - 2 pull y + constant) / 2. */
  struct Terms
  {
    double stiffness{ 0.0 };
    double pull{ 0.0 };
    double constant{ 0.0 };
    double posterior{ 0.0 };
  };

  void
  Gather(const Box & block)
  {
    m_Terms.assign(m_Model.classes, {});
    m_Members.clear();
    m_OldValue = 0.0;
    const Lattice & lattice = m_Model.sites.GetLattice();
    lattice.ForVoxels(block, [&](std::ptrdiff_t, const Index & index) {
      const std::ptrdiff_t position = m_Model.sites.Position(index);
      if (position < 0)
      {
        return;
      }
      m_Members.push_back(position);
      for (int j = 0; j < m_Model.classes; ++j)
      {
        m_Terms[j].posterior += m_Posteriors[j][position];
        m_OldValue += m_Posteriors[j][position] * std::log(static_cast<double>(m_Model.proportions[j][position]));
      }
      for (int side = 0; side < 2 * lattice.dimension; ++side)
      {
        const int axis = side / 2;
        Index     other = index;
        other[axis] += side % 2 == 0 ? -1 : 1;
        const bool leaves = other[axis] < block.begin[axis] || other[axis] >= block.end[axis];
        if (leaves || (m_Test == itk::MixtureBlockTest::Full && side % 2 == 0))
        {
          AddEdge(position, m_Model.sites.Position(other), axis, leaves);
        }
      }
    });
  }

  void
  AddEdge(std::ptrdiff_t position, std::ptrdiff_t otherPosition, int axis, bool leaves)
  {
    for (int j = 0; j < m_Model.classes && otherPosition >= 0; ++j)
    {
      const double other = m_Model.proportions[j][otherPosition];
      const double difference = m_Model.proportions[j][position] - other;
      const double weight = m_Model.prior.LineProcess(j, axis, difference) / m_Model.prior.Variance(j, axis);
      m_OldValue -= weight * difference * difference / 2;
      if (leaves)
      {
        m_Terms[j].stiffness += weight;
        m_Terms[j].pull += weight * other;
        m_Terms[j].constant += weight * other * other;
      }
    }
  }

  /** The block is the first lane of a packet whose other lanes are outside. */
  Planes
  Solve()
  {
    static constexpr std::array<float, packetSize> firstLane{ 1.0F };
    const auto buffer = [&](std::ptrdiff_t number) { return m_Buffers.From(number * m_Model.classes * packetSize); };
    const SiteProblems problem{ m_Model.classes, 1, buffer(0), buffer(1), buffer(2), buffer(3), firstLane.data() };
    const Planes       common = buffer(5);
    std::fill(buffer(0).data, buffer(2).data, 0.0F);
    for (int j = 0; j < m_Model.classes; ++j)
    {
      *problem.stiffness[j] = static_cast<float>(m_Terms[j].stiffness);
      *problem.pull[j] = static_cast<float>(m_Terms[j].pull);
      *problem.posteriors[j] = static_cast<float>(m_Terms[j].posterior);
      *common[j] = m_Model.proportions[j][m_Members[0]];
    }
    SolveSites(m_Solver, problem, common);
    return common;
  }

  double
  Value(Planes common) const
  {
    double value = 0.0;
    for (int j = 0; j < m_Model.classes; ++j)
    {
      const Terms & terms = m_Terms[j];
      const double  y = *common[j];
      value += terms.posterior * std::log(y) - ((terms.stiffness * y - 2 * terms.pull) * y + terms.constant) / 2;
    }
    return value;
  }

  const Model &               m_Model;
  Planes                      m_Posteriors;
  itk::MixtureSiteSolver      m_Solver;
  itk::MixtureBlockTest       m_Test;
  PlaneStore                  m_Buffers;
  std::vector<Terms>          m_Terms;
  std::vector<std::ptrdiff_t> m_Members;
  double                      m_OldValue{ 0.0 };
};

Box
CubeAt(const Lattice & lattice, const Index & cube, std::ptrdiff_t side)
{
  Box box;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    box.begin[axis] = cube[axis] * side;
    box.end[axis] = std::min(box.begin[axis] + side, lattice.size[axis]);
  }
  return box;
}

/** Cubes of one chequerboard colour share no edge, so threads may update them in any order. */
double
ScanLevel(const Options & options, const Model & model, Planes posteriors, std::ptrdiff_t side)
{
  const Lattice & lattice = model.sites.GetLattice();
  Index           counts{};
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    counts[axis] = (lattice.size[axis] + side - 1) / side;
  }
  const Lattice        cubes = lattice.Resized(counts);
  const std::ptrdiff_t grain = 1 + Workers::voxelsPerBlock / 8 * cubes.count / lattice.count;
  double               change = 0.0;
  for (const int color : { 0, 1 })
  {
    change += model.sites.GetWorkers().Sum(cubes.count, grain, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      BlockUpdater updater(options, model, posteriors);
      double       sum = 0.0;
      for (std::ptrdiff_t offset = begin; offset < end; ++offset)
      {
        if (const Index cube = cubes.IndexOf(offset);
            std::accumulate(cube.begin(), cube.end(), std::ptrdiff_t{ 0 }) % 2 == color)
        {
          sum += updater.Update(CubeAt(lattice, cube, side));
        }
      }
      return sum;
    });
  }
  return change;
}
} // namespace

double
ScanBlocks(const Options & options, const Model & model, Planes posteriors)
{
  const Lattice & lattice = model.sites.GetLattice();
  double          change = 0.0;
  if (options.scan.Get() == itk::MixtureScan::Raster)
  {
    BlockUpdater updater(options, model, posteriors);
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t, const Index & index) {
      model.sites.GetWorkers().CheckAbort();
      change += updater.Update(CubeAt(lattice, index, 1));
    });
    return change;
  }
  const auto longest = static_cast<double>(*std::max_element(lattice.size.begin(), lattice.size.end()));
  // Algorithm 1 ends with cubes of side 2, which leaves no finer detail; only a tested scan goes on to single sites.
  const int lastLevel = options.blockTest == itk::MixtureBlockTest::None ? 1 : 0;
  for (int level = std::max(std::ilogb(longest) - 3, 3); level >= lastLevel; --level)
  {
    change += ScanLevel(options, model, posteriors, std::ptrdiff_t{ 1 } << level);
  }
  return change;
}
} // namespace varseg::mixture
