// SPDX-License-Identifier: Apache-2.0
// The max-flow, the reduction, lambda_max and the terms, against brute force and finite differences.

#include "trust_region/Optimizers.h"
#include "trust_region/Stencil.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <random>

namespace varseg::trust_region
{
namespace
{
float
Uniform(std::mt19937 & random)
{
  return static_cast<float>(random() % 10000) / 10000.0F;
}

Level
RandomLevel(const Lattice & lattice, std::mt19937 & random, float dataSpread)
{
  Level level{ lattice };
  level.planes.resize(1 + random() % 2);
  for (std::ptrdiff_t i = 0; i < lattice.count; ++i)
  {
    for (Field & plane : level.planes)
    {
      plane.push_back(Uniform(random));
    }
    level.freedom.push_back(i == 0 ? ObjectSeed
                                   : (i == 1 ? BackgroundSeed : (random() % 12 == 0 ? Excluded : Movable)));
    level.data.push_back(dataSpread * (Uniform(random) - 0.5F));
    level.bins.push_back(static_cast<std::int32_t>(random() % 5));
    level.start.push_back(level.freedom[i] == Movable ? random() % 2 : i == 0);
  }
  return level;
}

/** The energy without regional terms, from its definition. */
class PlainEnergy
{
public:
  PlainEnergy(const Level & level, unsigned int neighbors)
    : m_Level(level)
  {
    const Lattice & lattice = level.lattice;
    for (const Neighbor & neighbor : MakeStencil(lattice, neighbors))
    {
      std::vector<Pair> pairs;
      double            mean = 0.0;
      lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t a, const Index & index) {
        const std::ptrdiff_t b = a + lattice.Offset(neighbor.offset);
        if (!lattice.Contains(Sum(index, neighbor.offset)) || level.freedom[a] == Excluded ||
            level.freedom[b] == Excluded)
        {
          return;
        }
        pairs.push_back({ a, b, 0.0 });
        for (const Field & plane : level.planes)
        {
          pairs.back().weight += std::pow(plane[a] - plane[b], 2);
        }
        mean += pairs.back().weight;
      });
      mean = std::max(mean / static_cast<double>(pairs.size()), 1e-30);
      for (const Pair & pair : pairs)
      {
        m_Pairs.push_back({ pair.a, pair.b, neighbor.area * (0.05 + 0.95 * std::exp(-pair.weight / (2 * mean))) });
      }
    }
    lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t a, const Index & at) {
      double nearest = 1e9;
      lattice.ForVoxels(lattice.Whole(), [&](std::ptrdiff_t b, const Index & other) {
        double squared = 0.0;
        for (int axis = 0; axis < lattice.dimension; ++axis)
        {
          squared += std::pow(static_cast<double>(at[axis] - other[axis]) * lattice.spacing[axis], 2);
        }
        nearest = level.start[a] != level.start[b] ? std::min(nearest, std::sqrt(squared)) : nearest;
      });
      m_Distance.push_back(nearest - lattice.SmallestSpacing() / 2);
    });
  }

  double
  operator()(const Mask & object) const
  {
    double energy = std::inner_product(object.begin(), object.end(), m_Level.data.begin(), 0.0);
    for (const Pair & pair : m_Pairs)
    {
      energy += object[pair.a] != object[pair.b] ? pair.weight : 0.0;
    }
    return energy;
  }

  /** Calls visit(fall in energy, distance) for every object but the start. */
  template <typename Visit>
  void
  ForAllSteps(Visit && visit) const
  {
    const double before = (*this)(m_Level.start);
    for (unsigned int flips = 4; flips < 1U << m_Level.lattice.count; flips += 4)
    {
      Mask   object = m_Level.start;
      double distance = 0.0;
      bool   isAllowed = true;
      ForLanes(flips, [&](int voxel) {
        object[voxel] ^= 1;
        distance += m_Distance[voxel];
        isAllowed = isAllowed && m_Level.freedom[voxel] == Movable;
      });
      if (isAllowed)
      {
        visit(before - (*this)(object), distance);
      }
    }
  }

private:
  struct Pair
  {
    std::ptrdiff_t a;
    std::ptrdiff_t b;
    double         weight;
  };

  const Level &       m_Level;
  std::vector<Pair>   m_Pairs;
  std::vector<double> m_Distance;
};

Model
FreeModel(Level & level, unsigned int neighbors)
{
  return { {}, level, Energy{ neighbors, 0.05 }, { [](double) { return 1e9; }, false }, level.start };
}

RC_GTEST_PROP(TrustRegionCut, CutAndLambdaMaxMatchBruteForce, (unsigned int seed))
{
  std::mt19937  random(seed);
  const Lattice lattices[] = {
    Lattice({ 3, 3 }), Lattice({ 5, 2 }, { 1.0, 2.0 }), Lattice({ 2, 2, 2 }, { 1.0, 1.0, 3.0 }), Lattice({ 2, 2, 1, 2 })
  };
  Level                           level = RandomLevel(lattices[random() % 4], random, 1.0F + 8.0F * Uniform(random));
  const std::vector<unsigned int> counts = NeighborCounts(level.lattice.dimension);
  const unsigned int              neighbors = counts[random() % counts.size()];
  const PlainEnergy               energy(level, neighbors);
  const double                    lambda = Uniform(random);
  double                          bestGain = 0.0;
  double                          lambdaMax = 0.0;
  energy.ForAllSteps([&](double fall, double distance) {
    bestGain = std::max(bestGain, fall - lambda * distance);
    lambdaMax = std::max(lambdaMax, fall / distance);
  });

  Model model = FreeModel(level, neighbors);
  RC_ASSERT(std::abs(model.GetEnergy() - energy(level.start)) < 1e-4);
  const Step step = model.Cut(lambda);
  RC_ASSERT(std::abs(step.predicted - lambda * step.distance - bestGain) < 1e-4);
  RC_ASSERT(std::abs(SmallestStep(model, 1.0).lambda - lambdaMax) < 1e-3);
  model.Accept(step);
  RC_ASSERT(std::abs(model.GetEnergy() - energy(model.Object())) < 1e-4);
}

struct Edge
{
  int from;
  int to;
  int capacity;
};

/** The flow by shortest augmenting paths from scratch, which equals the least cut's value. */
std::int64_t
PlainFlow(std::vector<std::int64_t> supply, const std::vector<Edge> & edges)
{
  std::vector<std::map<int, std::int64_t>> room(supply.size());
  for (const Edge & edge : edges)
  {
    room[edge.from][edge.to] = room[edge.to][edge.from] = edge.capacity;
  }
  std::int64_t flow = 0;
  for (int source = 0; source < static_cast<int>(supply.size()); ++source)
  {
    while (supply[source] > 0)
    {
      std::map<int, int> parent{ { source, source } };
      std::vector<int>   queue{ source };
      std::size_t        next = 0;
      for (; next < queue.size() && supply[queue[next]] >= 0; ++next)
      {
        for (const auto & [to, left] : room[queue[next]])
        {
          if (left > 0 && parent.emplace(to, queue[next]).second)
          {
            queue.push_back(to);
          }
        }
      }
      if (next == queue.size())
      {
        break;
      }
      for (int node = queue[next]; node != source; node = parent[node])
      {
        --room[parent[node]][node];
        ++room[node][parent[node]];
      }
      --supply[source];
      ++supply[queue[next]];
      ++flow;
    }
  }
  return flow;
}

TEST(TrustRegionCut, MaxFlowMatchesPlainAugmentingPaths)
{
  std::mt19937 random(3);
  for (const int side :
       { 2, 3, 4, 5, 6, 8, 10, 13, 17, 35, 47, 60, 65 }) // The last are solved in 2, 4, 6 and 8 ranges.
  {
    const int                 nodes = side * side;
    std::vector<std::int64_t> supply(nodes);
    std::vector<Edge>         edges;
    Buffer<std::uint8_t>      degrees(nodes, 0);
    for (int node = 0; node < nodes; ++node)
    {
      supply[node] = static_cast<int>(random() % 13) - 6;
      for (const int other : { node + 1, node + side, node + side + 1 })
      {
        if (other < nodes)
        {
          edges.push_back({ node, other, static_cast<int>(random() % 3) });
          ++degrees[node];
          ++degrees[other];
        }
      }
    }
    MaxFlow flow;
    flow.Reset(degrees);
    for (int node = 0; node < nodes; ++node)
    {
      flow.AddSupply(node, supply[node]);
    }
    for (const Edge & edge : edges)
    {
      flow.AddEdge(edge.from, edge.to, edge.capacity);
    }
    flow.Solve({});
    std::int64_t cut = 0;
    for (int node = 0; node < nodes; ++node)
    {
      cut += std::max<std::int64_t>(flow.IsOnSourceSide(node) ? -supply[node] : supply[node], 0);
    }
    for (const Edge & edge : edges)
    {
      cut += flow.IsOnSourceSide(edge.from) != flow.IsOnSourceSide(edge.to) ? edge.capacity : 0;
    }
    EXPECT_EQ(cut, PlainFlow(supply, edges)) << side;
  }
}

TEST(TrustRegionCut, NoSingleVoxelImprovesACutAcrossManyCells)
{
  std::mt19937 random(5);
  Level        level = RandomLevel(Lattice({ 35, 3, 10 }), random, 5.0F);
  std::fill(level.start.begin() + 1, level.start.end(), 0);
  const PlainEnergy energy(level, 26);
  Model             model = FreeModel(level, 26);
  model.Accept(model.Cut(0.0));
  Mask         object = model.Object();
  const double least = energy(object);
  EXPECT_NEAR(model.GetEnergy(), least, 1e-2);
  for (std::size_t voxel = 0; voxel < object.size(); ++voxel)
  {
    object[voxel] ^= 1;
    EXPECT_TRUE(level.freedom[voxel] != Movable || energy(object) > least - 1e-4) << voxel;
    object[voxel] ^= 1;
  }
}

TEST(TrustRegionCut, StencilsMeasureThePlanesOfAnyDirection)
{
  const auto check = [](const Lattice & lattice, unsigned int neighbors, double tolerance) {
    const std::vector<Neighbor> stencil = MakeStencil(lattice, neighbors);
    EXPECT_EQ(2 * stencil.size(), neighbors);
    std::mt19937 random(1);
    for (int trial = 0; trial < 20; ++trial)
    {
      std::vector<double> normal(lattice.dimension);
      std::generate(normal.begin(), normal.end(), [&] { return Uniform(random) - 0.5; });
      double area = 0.0;
      for (const Neighbor & neighbor : stencil)
      {
        double across = 0.0;
        for (int axis = 0; axis < lattice.dimension; ++axis)
        {
          across += normal[axis] * static_cast<double>(neighbor.offset[axis]) * lattice.spacing[axis];
        }
        area += neighbor.area * std::abs(across) / lattice.CellVolume();
      }
      EXPECT_NEAR(
        area / std::sqrt(std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0)), 1.0, tolerance)
        << neighbors;
    }
  };
  check(Lattice({ 9, 9 }), 8, 0.06);
  check(Lattice({ 9, 9 }), 16, 0.02);
  check(Lattice({ 9, 9, 9 }), 26, 0.08);
  check(Lattice({ 9, 9, 9 }, { 1.0, 1.0, 3.0 }), 26, 0.17);
  check(Lattice({ 9, 9, 9, 9 }), 32, 0.13);
}

TEST(TrustRegionTerms, GradientsMatchTheChangeFromOneVoxel)
{
  std::mt19937 random(7);
  Level        level = RandomLevel(Lattice({ 24, 20, 18 }, { 1.0, 0.7, 2.0 }), random, 0.0F);
  // A skewed object, far from the start whose moments are the target.
  Mask object(level.lattice.count);
  level.lattice.ForVoxels(level.lattice.Whole(), [&](std::ptrdiff_t offset, const Index & at) {
    object[offset] = level.freedom[offset] != Excluded && at[0] + 2 * at[1] < 30 + at[2];
  });
  const Boundary                     boundary({}, level, 6, 1.0, 0.05);
  const itk::SegmentationVolumeRange range{ 100.0, 200.0 };
  const std::vector<double>          target{ 0.5, 0.2, 0.1, 0.15, 0.05 };
  const std::unique_ptr<Term>        terms[] = {
           std::make_unique<VolumeTerm>(3.0, range, 1.0),
           MakeMomentTerm(3.0, level, 1, true),
           MakeMomentTerm(3.0, level, 2, true),
           MakeMomentTerm(3.0, level, 4, true),
           MakeMomentTerm(3.0, level, 2, false),
           MakeHistogramTerm(3.0, level, itk::HistogramDistance::KullbackLeibler, target, { target.rbegin(), target.rend() }),
           MakeHistogramTerm(3.0, level, itk::HistogramDistance::Bhattacharyya, target, { target.rbegin(), target.rend() })
  };
  for (const auto & term : terms)
  {
    Band band;
    FindBand({}, level, boundary, object, level.lattice.Whole(), 4.0, 1.0, band);
    term->Apply(Filling(object));
    term->AddGradient({}, band);
    double error = 0.0;
    double size = 0.0;
    for (std::size_t number = 0; number < band.packets.size(); number += 23)
    {
      const Packet & packet = band.packets[number];
      ForLanes(packet.movable, [&](int lane) {
        const std::ptrdiff_t voxel = packet.offset + lane;
        const double         now = term->ValueAfter({});
        const double         slope =
          object[voxel] != 0 ? now - term->ValueAfter({ {}, { voxel } }) : term->ValueAfter({ { voxel }, {} }) - now;
        error += std::abs(packet.cost[lane] - slope);
        size += std::abs(slope);
      });
    }
    EXPECT_LT(error, 0.005 * size) << "term " << &term - terms;
  }
}

TEST(TrustRegionTerms, HistogramDistancesHaveTheirTextbookValues)
{
  Level level{ Lattice({ 3, 2 }) };
  level.freedom.assign(6, Movable);
  level.bins = { 0, 0, 0, 1, 1, 0 };
  const Change object{ { 0, 1, 2, 3 }, {} };
  const auto   value = [&](itk::HistogramDistance distance) {
    return MakeHistogramTerm(1.0, level, distance, { 0.5, 0.5 }, { 0.5, 0.5 })->ValueAfter(object);
  };
  EXPECT_NEAR(value(itk::HistogramDistance::KullbackLeibler), 0.75 * std::log(1.5) + 0.25 * std::log(0.5), 1e-12);
  EXPECT_NEAR(value(itk::HistogramDistance::Bhattacharyya), -std::log(std::sqrt(0.375) + std::sqrt(0.125)), 1e-12);
}
} // namespace
} // namespace varseg::trust_region
