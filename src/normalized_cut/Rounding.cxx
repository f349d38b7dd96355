// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Rounding.h"

#include "grid/Masks.h"
#include "normalized_cut/Growth.h"
#include "normalized_cut/Thresholds.h"

namespace varseg::normalized_cut
{
namespace
{
using Threshold = itk::NormalizedCutThreshold;

float
ChooseThreshold(const Problem & problem, const Graph & graph, const Vector & x)
{
  const Threshold rule = problem.options.threshold.Get();
  if (rule == Threshold::BestCut)
  {
    return BestCutThreshold(problem.workers, graph, Degrees(problem.workers, graph), problem.fixed, x);
  }
  return rule == Threshold::TwoMeans ? TwoMeansThreshold(problem.workers, problem.fixed, x) : 0.5F;
}

/** The voxels inside the mask that have no region. */
std::vector<std::ptrdiff_t>
Cleared(const Problem & problem, const Regions & regions)
{
  using Voxels = std::vector<std::ptrdiff_t>;
  const auto list = [&](std::ptrdiff_t voxel, std::ptrdiff_t end) {
    Voxels voxels;
    for (; voxel < end; voxel = regions[voxel] != 0 ? EndOfRun(regions.data(), voxel, end) : voxel + 1)
    {
      if (regions[voxel] == 0 && problem.fixed[voxel] == 0)
      {
        voxels.push_back(voxel);
      }
    }
    return voxels;
  };
  return problem.workers.Reduce(
    problem.box.GetLattice().count, 8 * Workers::voxelsPerBlock, Voxels(), list, [](Voxels & all, const Voxels & part) {
      all.insert(all.end(), part.begin(), part.end());
    });
}

/** Gives each piece that holds no seed or group of its label to the nearest piece that does. */
void
DissolveStrayPieces(const Problem & problem, const Graph & graph, Regions & regions)
{
  Mask grouped = problem.groups.empty() ? Mask() : problem.seeds.numbers;
  for (const auto & group : problem.groups)
  {
    std::for_each(group.begin(), group.end(), [&](std::ptrdiff_t voxel) { grouped[voxel] = 1; });
  }
  const Mask & anchors = grouped.empty() ? problem.seeds.numbers : grouped;
  KeepAnchored(problem.workers, problem.box.GetLattice(), anchors.data(), regions.data());
  const std::vector<std::ptrdiff_t> stray = Cleared(problem, regions);

  // Layer by layer, so that the order of the voxels does not matter.
  for (std::vector<std::ptrdiff_t> layer = stray; !layer.empty();)
  {
    problem.workers.CheckAbort();
    std::vector<std::pair<std::ptrdiff_t, std::uint8_t>> settled;
    for (const std::ptrdiff_t voxel : layer)
    {
      std::pair<float, std::uint8_t> strongest{ 0.0F, 0 };
      graph.ForEdges(voxel, [&](std::ptrdiff_t other, float weight) {
        if (regions[other] != 0)
        {
          strongest = std::max(strongest, { weight, regions[other] });
        }
      });
      if (strongest.second != 0)
      {
        settled.emplace_back(voxel, strongest.second);
      }
    }
    layer.clear();
    for (const auto & [voxel, number] : settled)
    {
      regions[voxel] = number;
    }
    for (const auto & entry : settled)
    {
      graph.ForEdges(entry.first, [&](std::ptrdiff_t other, float) {
        if (regions[other] == 0)
        {
          layer.push_back(other);
        }
      });
    }
    std::sort(layer.begin(), layer.end());
    layer.erase(std::unique(layer.begin(), layer.end()), layer.end());
  }
  for (const std::ptrdiff_t voxel : stray)
  {
    regions[voxel] = regions[voxel] == 0 ? static_cast<std::uint8_t>(problem.seeds.Count()) : regions[voxel];
  }
}

} // namespace

Regions
Round(const Problem & problem, const Graph & graph, const std::vector<Vector> & solutions)
{
  if (!problem.HasSeeds() && problem.options.classes.Get() > 2)
  {
    return MergeLevels(problem, graph, solutions[0]);
  }
  const float threshold = solutions.size() == 1 ? ChooseThreshold(problem, graph, solutions[0]) : 0.0F;
  Regions     regions(graph.count);
  const auto  label = [&](auto likeliest) {
    problem.workers.ForItems(
      graph.count,
      [likeliest, fixed = problem.fixed.data(), seeds = problem.seeds.numbers.data(), out = regions.data()](
        std::ptrdiff_t i) {
        const std::uint8_t seed = seeds[i];
        const std::uint8_t best = likeliest(i);
        out[i] = fixed[i] != 0 ? seed : best;
      });
  };
  if (solutions.size() == 1)
  {
    label([threshold, x = solutions[0].Data()](std::ptrdiff_t i) { return x[i] > threshold ? 1 : 2; });
  }
  else
  {
    label([&](std::ptrdiff_t i) { return Largest(solutions, 0, i); });
  }
  if (problem.options.connected.Get())
  {
    DissolveStrayPieces(problem, graph, regions);
  }
  const std::ptrdiff_t count = problem.hasVolumeRange ? CountEqual(regions, 1) : 0;
  if (const std::ptrdiff_t target = std::clamp(count, problem.leastVoxels, problem.mostVoxels); target != count)
  {
    GrowToVolume(problem, graph, solutions, target, regions);
  }
  return regions;
}

double
NormalizedCutOf(const Workers & workers, const Graph & graph, const Regions & regions, int count)
{
  // Each region's volume, and then its cut.
  using Sums = std::vector<double>;
  const auto addBlock = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Sums sums(2 * (count + std::size_t{ 1 }), 0.0);
    for (std::ptrdiff_t stop = 0; begin < end; begin = stop)
    {
      stop = EndOfRun(regions.data(), begin, end);
      const std::size_t own = regions[begin];
      for (std::size_t k = 0; k < graph.offsets.size(); ++k)
      {
        // An edge counts at both ends. Where the far one is another region's, that half is handed over below.
        const float * weights = &graph.weights[k][begin];
        sums[2 * own] += 2.0 * std::reduce(weights, weights + (stop - begin), 0.0);
        const std::ptrdiff_t limit = std::min(stop + graph.offsets[k], graph.count);
        for (std::ptrdiff_t other = begin + graph.offsets[k]; other < limit;)
        {
          if (regions[other] == own)
          {
            other = EndOfRun(regions.data(), other, limit);
            continue;
          }
          const float       weight = graph.weights[k][other - graph.offsets[k]];
          const std::size_t theirs = regions[other++];
          sums[2 * own] -= weight;
          sums[2 * theirs] += weight;
          sums[2 * own + 1] += weight;
          sums[2 * theirs + 1] += weight;
        }
      }
    }
    return sums;
  };
  const Sums sums = workers.Reduce(
    graph.count, Workers::voxelsPerBlock, Sums(2 * (count + std::size_t{ 1 }), 0.0), addBlock, AddEach<Sums>);
  double total = 0.0;
  for (std::size_t volume = 2; volume < sums.size(); volume += 2)
  {
    total += sums[volume] > 0.0 ? sums[volume + 1] / sums[volume] : 0.0;
  }
  return total;
}
} // namespace varseg::normalized_cut
