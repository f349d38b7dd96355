// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Thresholds.h"

#include <limits>
#include <numeric>

namespace varseg::normalized_cut
{
namespace
{
constexpr int bins = 4096;
using Sums = std::vector<double>;

/** Sums add(sums, voxel) over all voxels. */
template <typename Add>
Sums
Accumulate(const Workers & workers, std::ptrdiff_t count, int size, Add && add)
{
  const auto block = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Sums sums(size, 0.0);
    for (std::ptrdiff_t i = begin; i < end; ++i)
    {
      add(sums, i);
    }
    return sums;
  };
  return workers.Reduce(
    count, 2 * Workers::voxelsPerBlock, Sums(size, 0.0), block, [](Sums & total, const Sums & part) {
      std::transform(total.begin(), total.end(), part.begin(), total.begin(), std::plus<>());
    });
}

struct Histogram
{
  Histogram(const Workers & workers, const Mask & fixed, const Vector & x)
  {
    const auto count = static_cast<std::ptrdiff_t>(fixed.size());
    float      high = -low;
    for (std::ptrdiff_t i = 0; i < count; ++i)
    {
      low = fixed[i] == 0 ? std::min(low, x[i]) : low;
      high = fixed[i] == 0 ? std::max(high, x[i]) : high;
    }
    density = high - low > 1e-20F ? bins / (high - low) : 0.0F;
    counts = Accumulate(
      workers, count, bins, [&](Sums & sums, std::ptrdiff_t i) { sums[BinOf(x[i])] += fixed[i] == 0 ? 1.0 : 0.0; });
    total = std::accumulate(counts.begin(), counts.end(), 0.0);
  }

  int
  BinOf(float value) const
  {
    return static_cast<int>(std::clamp((value - low) * density, 0.0F, bins - 1.0F));
  }

  /** `scores` rates the threshold below each bin. Of equally good ones, the middle is taken. */
  float
  Best(const Sums & scores) const
  {
    const auto           first = std::max_element(scores.begin() + 1, scores.end());
    const auto           end = std::find_if(first, scores.end(), [&](double score) { return score != *first; });
    const std::ptrdiff_t middle = first - scores.begin() + (end - first) / 2;
    return density > 0.0F ? low + static_cast<float>(middle) / density : 0.5F;
  }

  float low{ std::numeric_limits<float>::max() };
  /** Bins for each unit of x. */
  float  density{ 0.0F };
  Sums   counts;
  double total{ 0.0 };
};
} // namespace

float
TwoMeansThreshold(const Workers & workers, const Mask & fixed, const Vector & x)
{
  const Histogram histogram(workers, fixed, x);
  double          moment = 0.0;
  for (int bin = 0; bin < bins; ++bin)
  {
    moment += bin * histogram.counts[bin];
  }
  Sums   scores(bins, 0.0);
  double below = 0.0;
  double momentBelow = 0.0;
  for (int bin = 0; bin < bins; ++bin)
  {
    const double gap = moment * below - momentBelow * histogram.total;
    scores[bin] = below > 0.0 && below < histogram.total ? gap * gap / (below * (histogram.total - below)) : 0.0;
    below += histogram.counts[bin];
    momentBelow += bin * histogram.counts[bin];
  }
  return histogram.Best(scores);
}

float
BestCutThreshold(const Workers & workers,
                 const Graph &   graph,
                 const Vector &  degree,
                 const Mask &    fixed,
                 const Vector &  x)
{
  const Histogram      histogram(workers, fixed, x);
  Buffer<std::int16_t> binOf(graph.count);
  workers.ForItems(graph.count, [&](std::ptrdiff_t i) { binOf[i] = static_cast<std::int16_t>(histogram.BinOf(x[i])); });
  // For each bin, its mass and how the cut changes when the threshold passes it.
  const Sums   sums = Accumulate(workers, graph.count, 2 * bins, [&](Sums & part, std::ptrdiff_t i) {
    double change = 0.0;
    graph.ForEdges(i, [&](std::ptrdiff_t other, float weight) {
      change += weight * static_cast<float>(std::clamp(binOf[other] - binOf[i], -1, 1));
    });
    part[binOf[i]] += degree[i];
    part[bins + binOf[i]] += change;
  });
  const double volume = std::accumulate(sums.begin(), sums.begin() + bins, 0.0);
  Sums         scores(bins, 0.0);
  double       below = 0.0;
  double       mass = 0.0;
  double       cut = 0.0;
  for (int bin = 0; bin < bins; ++bin)
  {
    // Cutting off a speck is cheap, so it is a last resort.
    constexpr double smallestShare = 0.01;
    const double     smaller = std::min(below, histogram.total - below) / histogram.total;
    scores[bin] = smaller < smallestShare ? smaller - 1.0 : mass * (volume - mass) / std::max(cut, 1e-12);
    below += histogram.counts[bin];
    mass += sums[bin];
    cut += sums[bins + bin];
  }
  return histogram.Best(scores);
}
} // namespace varseg::normalized_cut
