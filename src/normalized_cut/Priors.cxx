// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Priors.h"

#include "grid/Sample.h"
#include "grid/Distance.h"
#include "grid/Masks.h"
#include "normalized_cut/Kernels.h"
#include "normalized_cut/Thresholds.h"
#include "statistics/KMeans.h"
#include "grid/Quantiles.h"
#include "grid/Ramp.h"

#include <cmath>
#include <numeric>
#include <optional>

namespace varseg::normalized_cut
{
namespace
{
using Voxels = std::vector<std::ptrdiff_t>;

constexpr auto itself = [](std::ptrdiff_t voxel) { return voxel; };

/** The interleaved channels of about `most` voxels, evenly spread over the list. */
std::vector<float>
Sample(const std::vector<Field> & channels, const Voxels & voxels, std::size_t most)
{
  std::vector<float> samples;
  ForSample(static_cast<std::ptrdiff_t>(voxels.size()), static_cast<std::ptrdiff_t>(most), [&](std::ptrdiff_t number) {
    for (const Field & channel : channels)
    {
      samples.push_back(channel[voxels[number]]);
    }
  });
  return samples;
}

/** Sampling in this order gives the same mixture however the image's axes run. */
void
SortByValue(const std::vector<Field> & channels, Voxels & voxels)
{
  std::sort(voxels.begin(), voxels.end(), [&](std::ptrdiff_t left, std::ptrdiff_t right) {
    const auto differs = std::find_if(
      channels.begin(), channels.end(), [&](const Field & channel) { return channel[left] != channel[right]; });
    return differs != channels.end() && (*differs)[left] < (*differs)[right];
  });
}

double
MeanVariance(const WorkingBox & box, const std::vector<Field> & channels)
{
  const auto inside = static_cast<double>(box.InsideCount());
  double     variance = 0.0;
  for (const Field & channel : channels)
  {
    const double mean =
      box.GetWorkers().SumItems(box.GetLattice().count, [&](std::ptrdiff_t i) { return channel[i]; }) / inside;
    variance +=
      box.GetWorkers().SumItems(box.GetLattice().count, [&](std::ptrdiff_t i) { return channel[i] * channel[i]; }) /
        inside -
      mean * mean;
  }
  return std::max(variance / static_cast<double>(channels.size()), 1e-12);
}
} // namespace

Appearance::Appearance(const Problem & problem, const std::vector<Field> & channels)
  : m_Box(problem.box)
  , m_Channels(channels)
{
  const std::size_t     mostSamples = 1000 * std::min<std::size_t>(channels.size(), 3);
  constexpr std::size_t mostSorted = 500000;
  constexpr std::size_t mostComponents = 5;
  constexpr std::size_t samplesPerComponent = 10;
  constexpr double      narrowest = 0.01; // Of the image's variance: strokes show less of a region than it holds.
  const double          ridge = narrowest * MeanVariance(m_Box, channels);
  std::vector<std::optional<GaussianMixture>> fitted(problem.seeds.Count());
  problem.workers.ForEach(problem.seeds.Count(), [&](std::ptrdiff_t label) {
    Voxels voxels = problem.seedVoxels[label];
    if (voxels.size() <= mostSorted)
    {
      SortByValue(channels, voxels);
    }
    const auto components =
      static_cast<int>(std::clamp<std::size_t>(voxels.size() / samplesPerComponent, 1, mostComponents));
    fitted[label].emplace(Sample(channels, voxels, mostSamples), static_cast<int>(channels.size()), components, ridge);
  });
  for (auto & mixture : fitted)
  {
    if (mixture)
    {
      m_Mixtures.push_back(std::move(*mixture));
    }
  }
  for (int label = 0; label < problem.seeds.Count(); ++label)
  {
    const double own = MeanOwnProbability(problem.seedVoxels[label], label);
    m_Clarity = std::min(m_Clarity, static_cast<float>(Ramp(own, 0.85, 0.95)));
  }
}

template <typename VoxelOf, typename Visit>
void
Appearance::ForStretches(std::ptrdiff_t begin, std::ptrdiff_t end, VoxelOf voxelOf, Visit && visit) const
{
  std::vector<float> points(m_Channels.size() * stretch, 0.0F);
  std::vector<float> logDensities(m_Mixtures.size() * stretch);
  for (std::ptrdiff_t first = begin; first < end; first += stretch)
  {
    const std::ptrdiff_t count = std::min(stretch, end - first);
    for (std::size_t k = 0; k < m_Channels.size(); ++k)
    {
      for (std::ptrdiff_t i = 0; i < count; ++i)
      {
        points[k * stretch + i] = m_Channels[k][voxelOf(first + i)];
      }
    }
    for (std::size_t label = 0; label < m_Mixtures.size(); ++label)
    {
      m_Mixtures[label].LogDensity(points.data(), stretch, &logDensities[label * stretch]);
    }
    visit(first, count, logDensities.data());
  }
}

template <typename VoxelOf, typename TField>
void
Appearance::WeighEach(std::ptrdiff_t        begin,
                      std::ptrdiff_t        end,
                      VoxelOf               voxelOf,
                      std::vector<TField> & probabilities) const
{
  static constexpr float leastShare = 0.001F;
  std::vector<float>     shares(m_Mixtures.size() * stretch, 1.0F);
  ForStretches(begin, end, voxelOf, [&](std::ptrdiff_t first, std::ptrdiff_t count, const float * logDensities) {
    for (std::size_t label = 0; label < m_Mixtures.size(); ++label)
    {
      const bool    isGiven = label < probabilities.size();
      const float * known = &probabilities[isGiven ? label : 0][first];
      std::transform(known, known + count, &shares[label * stretch], [isGiven](float share) {
        return std::clamp(isGiven ? share : 1.0F - share, leastShare, 1.0F - leastShare);
      });
    }
    Posterior(logDensities, static_cast<int>(m_Mixtures.size()), stretch, shares.data());
    for (std::size_t label = 0; label < probabilities.size(); ++label)
    {
      std::copy_n(&shares[label * stretch], count, &probabilities[label][first]);
    }
  });
}

double
Appearance::MeanOwnProbability(const Voxels & seeds, int label) const
{
  Voxels sample;
  ForSample(static_cast<std::ptrdiff_t>(seeds.size()), stretch, [&](std::ptrdiff_t i) { sample.push_back(seeds[i]); });
  const auto         count = static_cast<std::ptrdiff_t>(sample.size());
  std::vector<Field> shares(m_Mixtures.size(), Field(count, 0.5F));
  WeighEach(
    0, count, [&](std::ptrdiff_t i) { return sample[i]; }, shares);
  return std::accumulate(shares[label].begin(), shares[label].end(), 0.0) / static_cast<double>(count);
}

void
Appearance::Weigh(std::vector<Vector> & probabilities) const
{
  m_Box.GetWorkers().ForBlocks(m_Box.GetLattice().count, 8 * stretch, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    WeighEach(begin, end, itself, probabilities);
  });
}

void
Appearance::WeighAt(const std::vector<std::int32_t> & voxels, std::vector<Field> & probabilities) const
{
  WeighEach(
    0, static_cast<std::ptrdiff_t>(voxels.size()), [&](std::ptrdiff_t i) { return voxels[i]; }, probabilities);
}

Field
Appearance::LogOdds() const
{
  Field odds(m_Box.GetLattice().count);
  m_Box.GetWorkers().ForBlocks(m_Box.GetLattice().count, 8 * stretch, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    ForStretches(begin, end, itself, [&](std::ptrdiff_t first, std::ptrdiff_t count, const float * logDensities) {
      std::transform(logDensities, logDensities + count, logDensities + stretch, &odds[first], std::minus<>());
    });
  });
  return odds;
}

void
Rebalance(const Workers & workers, const Mask & fixed, Vector & walk)
{
  // Far from all strokes a walk levels off well above 0, which lets in tissue that looks alike. That level becomes 0.
  const float        split = std::clamp(TwoMeansThreshold(workers, fixed, walk), 0.0F, 1.0F);
  std::vector<float> lowValues{ 0.0F };
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(fixed.size()); ++i)
  {
    if (fixed[i] == 0 && walk[i] <= split)
    {
      lowValues.push_back(walk[i]);
    }
  }
  const float plateau = std::clamp(Quantile(lowValues, 0.5), 0.0F, 0.5F);
  const auto  abovePlateau = [plateau](float value) { return (value - plateau) / (1.0F - plateau); };
  // A walk easily misses a thin stroke, so it favours the label with more of them, and its step at the boundary need
  // not pass through 1/2. Even odds move a quarter of the way to the level that best splits the walk's values.
  constexpr float towardsSplit = 0.25F;
  const float     even = std::max(abovePlateau(0.5F + towardsSplit * (split - 0.5F)), 0.01F);
  workers.ForItems(walk.Size(), [&, evenOdds = even / (1.0F - even)](std::ptrdiff_t i) {
    const float probability = std::clamp(abovePlateau(walk[i]), 0.0F, 0.9999F);
    const float odds = probability / ((1.0F - probability) * evenOdds);
    walk[i] = odds / (1.0F + odds);
  });
}

void
MarkDarkerCluster(const WorkingBox & box, const std::vector<Field> & channels, Vector & prior)
{
  constexpr std::size_t mostSamples = 10000;
  Voxels                inside;
  inside.reserve(box.InsideCount());
  for (std::ptrdiff_t voxel = 0; voxel < box.GetLattice().count; ++voxel)
  {
    if (box.IsInside(voxel))
    {
      inside.push_back(voxel);
    }
  }
  const std::size_t  features = channels.size();
  std::vector<float> samples = Sample(channels, inside, mostSamples);
  // The extremes join the sample, which could otherwise miss a small object on a flat ground.
  for (const Field & channel : channels)
  {
    const auto [low, high] =
      std::minmax_element(inside.begin(), inside.end(), [&](std::ptrdiff_t left, std::ptrdiff_t right) {
        return channel[left] < channel[right];
      });
    const std::vector<float> extremes = Sample(channels, { *low, *high }, 2);
    samples.insert(samples.end(), extremes.begin(), extremes.end());
  }
  const Clusters clusters = KMeans(samples, static_cast<int>(features), 2);
  const double * dark = clusters.centers.data();
  const double * bright = dark + (clusters.count - 1) * features;
  if (std::accumulate(dark, dark + features, 0.0) > std::accumulate(bright, bright + features, 0.0))
  {
    std::swap(dark, bright);
  }
  box.GetWorkers().ForItems(box.GetLattice().count, [&](std::ptrdiff_t i) {
    double side = 0.0;
    for (std::size_t k = 0; k < features; ++k)
    {
      side += (channels[k][i] - 0.5 * (dark[k] + bright[k])) * (bright[k] - dark[k]);
    }
    prior[i] = side < 0.0 ? 1.0F : 0.0F;
  });
}

Vector
StrongestEdgeToSeeds(const Workers & workers, const Graph & graph, const Labelling & seeds, int label, bool isOwn)
{
  Vector strongest = graph.NewVector();
  for (std::ptrdiff_t voxel = 0; voxel < graph.count; ++voxel)
  {
    if (seeds.numbers[voxel] != 0 && (seeds.numbers[voxel] == label) == isOwn)
    {
      workers.CheckAbort();
      graph.ForEdges(
        voxel, [&](std::ptrdiff_t other, float weight) { strongest[other] = std::max(strongest[other], weight); });
    }
  }
  return strongest;
}

double
MeanSquaredSeedDistance(const WorkingBox & box, const Labelling & seeds)
{
  const Lattice & lattice = box.GetLattice();
  Mask            isSeed(lattice.count);
  std::transform(
    seeds.numbers.begin(), seeds.numbers.end(), isSeed.begin(), [](std::uint8_t number) { return number != 0; });
  const Field  distance = SignedDistance(box.GetWorkers(), lattice, isSeed.data());
  const double sum = box.GetWorkers().SumItems(lattice.count, [&](std::ptrdiff_t i) {
    return distance[i] > 0.0F && box.IsInside(i) ? distance[i] * distance[i] : 0.0F;
  });
  return sum / (static_cast<double>(box.InsideCount() - CountOf(isSeed)) * std::pow(lattice.SmallestSpacing(), 2));
}
} // namespace varseg::normalized_cut
