// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Ranking.h"

#include "interactive/window/Framing.h"
#include "grid/Ramp.h"
#include "interactive/Policy.h"
#include "interactive/loop/Support.h"
#include "interactive/loop/AirAround.h"

namespace varseg::interactive
{
namespace
{
/** How well an extent fills a box, from 0 to 1. A gap at a face counts only beyond what most people leave. */
double
FitTo(const Extent & box, const Extent & extent, int dimension, int openAxis)
{
  constexpr double usualGap = 0.1;
  double           fit = 1.0;
  for (int axis = 0; axis < dimension; ++axis)
  {
    const double side = box.high[axis] - box.low[axis];
    const double gaps = std::max(extent.low[axis] - box.low[axis] - usualGap * side, 0.0) +
                        std::max(box.high[axis] - extent.high[axis] - usualGap * side, 0.0);
    fit *= axis == openAxis ? 1.0 : std::max(1.0 - gaps / side, 0.0);
  }
  return fit;
}

/** How well the candidate fills its box and its lassos. */
double
FitOf(const Candidate & candidate)
{
  const Hints &   hints = candidate.prompt.hints;
  const Window &  window = candidate.map.window;
  const Lattice & cells = window.Cells();
  double          fit = hints.box ? FitTo(hints.box->bounds, candidate.extent, cells.dimension, -1) : 1.0;
  for (const auto & [axis, filled] : hints.lassos)
  {
    Box section;
    cells.ForVoxels(window.CellsUnder(filled.box), [&](std::ptrdiff_t offset, const Index & cell) {
      section.Include(candidate.map.probability[offset] > 0.5F ? BoxAt(cells.dimension, cell) : Box());
    });
    fit *= section.IsEmpty() ? 0.0 : FitTo(ExtentOf(filled.box), ExtentOfCells(window, section), cells.dimension, axis);
  }
  return candidate.count > 0.0 ? fit : 0.0;
}

/** The expected share of the clicks that the candidate puts on the wrong side, for the worse kind of click. */
double
Disobedience(const Candidate & candidate)
{
  const auto shareInside = [&, &window = candidate.map.window](const std::vector<Index> & voxels, double ifNone) {
    double sum = 0.0;
    for (const Index & voxel : voxels)
    {
      float highest = 0.0F;
      window.Cells().ForVoxels(window.CellsAt(voxel), [&](std::ptrdiff_t offset, const Index &) {
        highest = std::max(highest, candidate.map.probability[offset]);
      });
      sum += highest;
    }
    return voxels.empty() ? ifNone : sum / static_cast<double>(voxels.size());
  };
  return std::max(1.0 - shareInside(candidate.prompt.hints.inside, 1.0),
                  shareInside(candidate.prompt.hints.outside, 0.0));
}

/** The share of a map's object that the other values, on the same cells, hold too. */
double
ShareWithin(const ProbabilityMap & map, const Field & other)
{
  const Mask inside = ObjectOf(map);
  int        both = 0;
  for (std::size_t i = 0; i < other.size(); ++i)
  {
    both += inside[i] & static_cast<int>(other[i] > 0.5F);
  }
  return both / std::max(static_cast<double>(CountOf(inside)), 1.0);
}

double
DiceOf(const Candidate & first, const Candidate & second)
{
  const auto & [small, large] =
    std::minmax(first, second, [](const auto & a, const auto & b) { return a.count < b.count; });
  const double most = 2.0 * small.count / (small.count + large.count + 1e-9);
  if (most < 0.5 * policy.sameDice) // Not worth a look.
  {
    return most;
  }
  return most * ShareWithin(small.map, small.map.window.Sample(large.map, Field(small.map.probability.size(), 0.0F)));
}

/** From 0 to 1: whether the boundary has more edges than noise, which has them along a twentieth of any. A mark's shape
 * claims none. */
double
Evidence(const Candidate & candidate)
{
  if (candidate.isShape)
  {
    return 1.0;
  }
  const Mask object = ObjectOf(candidate.map);
  return Ramp(
    SupportOf(*candidate.prompt.scan, candidate.map.window, Field(object.begin(), object.end())).share, 0.07, 0.14);
}

/** Where the marks leave the size open, a head or a body is as good an object as any but for the air round it. */
double
Plausibility(const Candidate & candidate, const Policy::Prior & prior)
{
  const double air = AirAround(*candidate.prompt.scan, candidate.map);
  return prior.isolation * std::log(1.02 - air) - prior.air * air + prior.size * std::log(candidate.count + 1.0) -
         policy.markWeight * candidate.overflow;
}

/** For staying with the mask that is being corrected. The farther the click is from it, the less it counts. */
double
Continuity(const Candidate & candidate, const Goal & goal)
{
  const double distance = std::min(0.5 * goal.depth / SideOf(*goal.mask), 1.0);
  const double shared = candidate.count * ShareWithin(candidate.map, MaskOn(candidate.map.window, goal));
  const double dice = 2.0 * shared / (candidate.count + static_cast<double>(goal.mask->Count()));
  return policy.keepWeight * (goal.backing - distance) * (dice + (candidate.goal.mask ? 1.0 : 0.0));
}

/** The logarithm of how likely the candidate is to be what the user meant, but for a constant. `consensus` counts the
 * candidates that are much like it. */
double
Score(const Candidate &                    candidate,
      double                               consensus,
      const Goal &                         goal,
      const itk::SegmentationVolumeRange & range,
      const Policy::Prior &                prior)
{
  const double allowed = std::clamp(candidate.count, range.minimum, range.maximum);
  const double inRange = (std::min(allowed, candidate.count) + 1.0) / (std::max(allowed, candidate.count) + 1.0);
  return -policy.confidenceWeight * std::log(1.02 - candidate.confidence) +
         policy.consensusWeight * std::log(consensus) + policy.edgeWeight * Evidence(candidate) +
         policy.fitWeight * FitOf(candidate) * inRange - policy.markWeight * Disobedience(candidate) +
         (candidate.prompt.hints.ShowSize() ? 0.0 : Plausibility(candidate, prior)) +
         (goal.mask ? Continuity(candidate, goal) : 0.0);
}

/** The weighted mean of the maps, in the first candidate's window. */
Candidate
Blend(const Candidate & first, const std::vector<Candidate> & candidates, const std::vector<double> & weights)
{
  Candidate    blend = first;
  Field &      mean = blend.map.probability;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::fill(mean.begin(), mean.end(), 0.0F);
  for (std::size_t i = 0; i < candidates.size(); ++i)
  {
    if (const auto share = static_cast<float>(weights[i] / total); share > 1e-3F)
    {
      const Field own = &candidates[i] == &first ? first.map.probability
                                                 : first.map.window.Sample(candidates[i].map, Field(mean.size(), 0.0F));
      std::transform(
        mean.begin(), mean.end(), own.begin(), mean.begin(), [=](float sum, float p) { return sum + share * p; });
    }
  }
  return blend;
}
} // namespace

std::vector<Ranked>
Rank(const Workers &                      workers,
     const std::vector<Candidate> &       candidates,
     const Goal &                         goal,
     const itk::SegmentationVolumeRange & range,
     const Policy::Prior &                prior)
{
  const std::size_t count = candidates.size();
  if (count == 1)
  {
    return { { candidates[0], 1.0 } };
  }
  std::vector<double>              weights(count);
  std::vector<std::vector<double>> dice(count, std::vector<double>(count, 1.0));
  workers.ForEach(static_cast<std::ptrdiff_t>(count), [&](std::size_t i) {
    for (std::size_t j = 0; j < i; ++j)
    {
      dice[i][j] = dice[j][i] = DiceOf(candidates[i], candidates[j]);
    }
  });
  workers.ForEach(static_cast<std::ptrdiff_t>(count), [&](std::size_t i) {
    const double consensus = std::accumulate(
      dice[i].begin(), dice[i].end(), 0.0, [](double sum, double one) { return sum + std::pow(one, 4); });
    weights[i] = Score(candidates[i], consensus, goal, range, prior);
  });
  const double best = *std::max_element(weights.begin(), weights.end());
  std::for_each(weights.begin(), weights.end(), [=](double & weight) { weight = std::exp(weight - best) + 1e-12; });
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  std::vector<Ranked> ranking;
  while (*std::max_element(weights.begin(), weights.end()) > 0.0)
  {
    // Of those left, the one with the highest expected Dice takes all that are like it.
    std::vector<double> expected(count, -1.0);
    for (std::size_t i = 0; i < count; ++i)
    {
      expected[i] = weights[i] > 0.0 ? std::inner_product(weights.begin(), weights.end(), dice[i].begin(), 0.0) : -1.0;
    }
    const auto          first = std::max_element(expected.begin(), expected.end()) - expected.begin();
    std::vector<double> taken(count, 0.0);
    for (std::size_t i = 0; i < count; ++i)
    {
      taken[i] = dice[first][i] > policy.sameDice ? std::exchange(weights[i], 0.0) : 0.0;
    }
    const double probability = std::accumulate(taken.begin(), taken.end(), 0.0) / total;
    for (std::size_t i = 0; i < count; ++i)
    {
      taken[i] *= candidates[i].goal.mask == candidates[first].goal.mask ? 1.0 : 0.0;
    }
    ranking.push_back({ Blend(candidates[first], candidates, taken), probability });
  }
  return ranking;
}
} // namespace varseg::interactive
