// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Nearness.h"

#include "grid/Geodesics.h"
#include "normalized_cut/Priors.h"
#include "grid/Sample.h"

#include <cmath>

namespace varseg::normalized_cut
{
namespace
{
constexpr float unreachable = 1e6F;
constexpr int   lanes = std::tuple_size_v<Distances>;

std::vector<Field>
StepCosts(const Problem & problem, const Graph & faces)
{
  const Lattice &    lattice = problem.box.GetLattice();
  std::vector<Field> costs;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const auto length = static_cast<float>(lattice.spacing[axis] / lattice.SmallestSpacing());
    problem.workers.ForItems(
      lattice.count,
      [length, weights = faces.weights[axis].Data(), out = costs.emplace_back(lattice.count).data()](std::ptrdiff_t i) {
        const float weight = weights[i] * length * length;
        out[i] = weight > 0.0F ? length - std::log(weight) : unreachable;
      });
  }
  return costs;
}

/** Tissue unlike the object makes a path longer, even where it begins too gently for an edge. */
void
AddTolls(const Problem & problem, const Field & looks, std::vector<Field> & costs)
{
  constexpr double toll = 1.5;
  const Lattice &  lattice = problem.box.GetLattice();
  Field            unlike(lattice.count);
  problem.workers.ForItems(lattice.count, [&](std::ptrdiff_t i) { unlike[i] = Logistic(-looks[i]); });
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const auto half = static_cast<float>(0.5 * toll * lattice.spacing[axis] / lattice.SmallestSpacing());
    problem.workers.ForItems(
      lattice.count - lattice.stride[axis],
      [half, own = unlike.data(), next = unlike.data() + lattice.stride[axis], out = costs[axis].data()](
        std::ptrdiff_t i) { out[i] += half * (own[i] + next[i]); });
  }
}

/** From the seeds of the labels after `first`, one in each lane. A seed itself is half a step away. */
Buffer<Distances>
DistancesFromSeeds(const Problem & problem, const std::vector<Field> & costs, int first)
{
  Buffer<Distances> distances(problem.box.GetLattice().count);
  problem.workers.ForItems(problem.box.GetLattice().count, [&](std::ptrdiff_t i) {
    for (int lane = 0; lane < lanes; ++lane)
    {
      distances[i][lane] = problem.seeds.numbers[i] == first + lane + 1 ? 0.5F : unreachable;
    }
  });
  SpreadDistances(problem.box.GetLattice(), costs, distances);
  return distances;
}

/** How far the background's seeds lie from the object's, extended to all places by inverse distance weighting. So an
 * object may reach far where the user left it room, and no further than elsewhere between the strokes. */
class Reach
{
public:
  Reach(const Problem & problem, const Buffer<Distances> & distances)
    : m_Lattice(problem.box.GetLattice())
  {
    constexpr std::ptrdiff_t    enough = 128;
    std::vector<std::ptrdiff_t> marked;
    std::copy_if(problem.seedVoxels[1].begin(),
                 problem.seedVoxels[1].end(),
                 std::back_inserter(marked),
                 [&](std::ptrdiff_t at) { return distances[at][0] < unreachable; });
    ForSample(static_cast<std::ptrdiff_t>(marked.size()), enough, [&](std::ptrdiff_t number) {
      m_Seeds.emplace_back(m_Lattice.IndexOf(marked[number]), distances[marked[number]][0]);
    });
  }

  /** It is smooth, so it is worked out at every few voxels of the row, and joined by straight lines. */
  std::vector<float>
  AlongRow(const Index & row) const
  {
    constexpr int      gap = 4;
    const auto         knots = static_cast<int>(m_Lattice.size[0] - 1) / gap + 2;
    const auto         step = static_cast<float>(m_Lattice.spacing[0] / m_Lattice.SmallestSpacing());
    std::vector<float> sums(knots, m_Seeds.empty() ? unreachable : 0.0F);
    std::vector<float> weights(knots, m_Seeds.empty() ? 1.0F : 0.0F);
    for (const auto & seed : m_Seeds)
    {
      const float aside = SquaredDistanceAside(row, seed.first);
      const auto  place = static_cast<int>(seed.first[0]);
      for (int knot = 0; knot < knots; ++knot)
      {
        const float along = step * static_cast<float>(gap * knot - place);
        const float nearness = 1.0F / (along * along + aside + 1.0F);
        const float weight = std::max(nearness * nearness * nearness, 1e-36F);
        sums[knot] += weight * seed.second;
        weights[knot] += weight;
      }
    }
    std::transform(sums.begin(), sums.end(), weights.begin(), sums.begin(), std::divides<>());
    std::vector<float> reach(m_Lattice.size[0]);
    for (std::size_t x = 0; x < reach.size(); ++x)
    {
      reach[x] = sums[x / gap] + (sums[x / gap + 1] - sums[x / gap]) * static_cast<float>(x % gap) / gap;
    }
    return reach;
  }

private:
  float
  SquaredDistanceAside(const Index & row, const Index & seed) const
  {
    double sum = 0.0;
    for (int axis = 1; axis < m_Lattice.dimension; ++axis)
    {
      const double length = static_cast<double>(row[axis] - seed[axis]) * m_Lattice.spacing[axis];
      sum += length * length;
    }
    return static_cast<float>(sum * m_InverseArea);
  }

  const Lattice &                      m_Lattice;
  double                               m_InverseArea{ std::pow(m_Lattice.SmallestSpacing(), -2) };
  std::vector<std::pair<Index, float>> m_Seeds;
};
} // namespace

void
WeighByNearness(const Problem & problem, const Graph & faces, std::vector<Vector> & probabilities)
{
  const std::vector<Field> costs = StepCosts(problem, faces);
  Field                    totals(faces.count, 0.0F);
  for (int first = 0; first < problem.seeds.Count(); first += lanes)
  {
    const Buffer<Distances> distances = DistancesFromSeeds(problem, costs, first);
    problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) {
      for (int label = first; label < std::min(first + lanes, problem.seeds.Count()); ++label)
      {
        // Twice as far is a sixteenth as likely.
        const float nearness = 1.0F / distances[i][label - first];
        totals[i] += probabilities[label][i] = nearness * nearness * nearness * nearness;
      }
    });
  }
  for (Vector & probability : probabilities)
  {
    problem.workers.ForItems(faces.count, [&](std::ptrdiff_t i) { probability[i] /= totals[i]; });
  }
}

Field
NearnessOdds(const Problem & problem, const Graph & faces, const Field & looks)
{
  // The powers of the background's distance and of the reach, each over the object's distance.
  constexpr float    ofDistance = 2.0F;
  constexpr float    ofReach = 3.8F;
  constexpr float    handicap = 1.2F;
  std::vector<Field> costs = StepCosts(problem, faces);
  AddTolls(problem, looks, costs);
  const Buffer<Distances> distances = DistancesFromSeeds(problem, costs, 0);
  const Reach             reach(problem, distances);
  Field                   odds(faces.count);
  problem.workers.ForRows(problem.box.GetLattice(), [&](std::ptrdiff_t offset, const Index & index) {
    const std::vector<float> reaches = reach.AlongRow(index);
    for (std::size_t x = 0; x < reaches.size(); ++x)
    {
      const Distances & from = distances[offset + x];
      odds[offset + x] = ofDistance * std::log(from[1] / from[0]) + ofReach * std::log(reaches[x] / from[0]) - handicap;
    }
  });
  return odds;
}
} // namespace varseg::normalized_cut
