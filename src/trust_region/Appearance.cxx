// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Appearance.h"

#include "grid/Sample.h"
#include "grid/Quantiles.h"

#include <cmath>
#include <numeric>
#include <unordered_map>

namespace varseg::trust_region
{
namespace
{
/** Even bins between two percentiles, so that a few extreme voxels do not squeeze the rest into one bin. */
Binning
ChooseBins(const Level & level, const Field & plane, unsigned int bins)
{
  constexpr std::ptrdiff_t enough = 50000;
  constexpr double         tail = 0.005;
  std::vector<float>       sample;
  // A small mask needs a denser sample.
  for (std::ptrdiff_t wanted = enough;
       sample.size() < enough / 10 && wanted < 8 * std::max(level.lattice.count, enough);
       wanted *= 8)
  {
    sample.clear();
    ForSample(level.lattice.count, wanted, [&](std::ptrdiff_t offset) {
      if (level.freedom[offset] != Excluded && (level.air.empty() || level.air[offset] == Air::Tissue))
      {
        sample.push_back(plane[offset]);
      }
    });
  }
  float low = sample.empty() ? 0.0F : Quantile(sample, tail);
  float high = sample.empty() ? 0.0F : Quantile(sample, 1.0 - tail);
  if (!(high - low > 1e-20F))
  {
    std::tie(low, high) = std::pair(0.0F, 1.0F);
  }
  // Whole-numbered values must not sit on a bin's edge, where rounding would pick the side.
  const float binsPerUnit = static_cast<float>(bins) / (high - low);
  return { low - 1e-3F / binsPerUnit, binsPerUnit, static_cast<float>(bins - 1) };
}

/** Numbers the occupied combinations of the channels' bins, and returns how many there are. */
std::size_t
BinColours(const Workers & workers, const Level & level, unsigned int binsPerChannel, Buffer<std::int32_t> & bins)
{
  std::vector<Binning> binnings;
  for (const Field & plane : level.planes)
  {
    binnings.push_back(ChooseBins(level, plane, binsPerChannel));
  }
  std::unordered_map<std::uint64_t, std::int32_t> numbers;
  for (std::ptrdiff_t offset = 0; offset < level.lattice.count; ++offset)
  {
    if (offset % Workers::voxelsPerBlock == 0)
    {
      workers.CheckAbort();
    }
    // An odd radix keeps every channel in the key when many of them overflow it.
    std::uint64_t key = 0;
    for (std::size_t channel = 0; channel < binnings.size(); ++channel)
    {
      key = key * (binsPerChannel | 1U) + binnings[channel](level.planes[channel][offset]);
    }
    bins[offset] = level.freedom[offset] == Excluded
                     ? 0
                     : numbers.try_emplace(key, static_cast<std::int32_t>(numbers.size())).first->second;
  }
  return numbers.size();
}

std::vector<double>
Smoothed(const std::vector<double> & counts)
{
  constexpr std::ptrdiff_t reach = 4;
  const auto               size = static_cast<std::ptrdiff_t>(counts.size());
  std::vector<double>      smoothed(size, 0.0);
  for (std::ptrdiff_t bin = 0; bin < size; ++bin)
  {
    for (std::ptrdiff_t step = -reach; step <= reach; ++step)
    {
      smoothed[bin] +=
        std::exp(-0.5 * static_cast<double>(step * step)) * counts[std::clamp<std::ptrdiff_t>(bin + step, 0, size - 1)];
    }
  }
  return smoothed;
}

std::vector<float>
CostsOfBins(const Appearance & appearance)
{
  constexpr double evenShare = 0.01;
  const auto object = Distribution(appearance.isOrdered ? Smoothed(appearance.object) : appearance.object, evenShare);
  const auto background =
    Distribution(appearance.isOrdered ? Smoothed(appearance.background) : appearance.background, evenShare);
  std::vector<float> table(object.size());
  std::transform(background.begin(), background.end(), object.begin(), table.begin(), [](double b, double o) {
    return std::log(b / o);
  });
  return table;
}
} // namespace

Appearance
MeasureAppearance(const Workers & workers,
                  const Level &   level,
                  const Mask &    sample,
                  const Box &     surroundings,
                  unsigned int    binsPerChannel)
{
  const std::ptrdiff_t count = level.lattice.count;
  Appearance           appearance{ Buffer<std::int32_t>(count) };
  appearance.isOrdered = level.planes.size() == 1;
  std::size_t binCount = binsPerChannel;
  if (appearance.isOrdered)
  {
    const Binning binning = appearance.binning = ChooseBins(level, level.planes[0], binsPerChannel);
    workers.ForBlocks(count, Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      std::transform(level.planes[0].data() + begin, level.planes[0].data() + end, &appearance.bins[begin], binning);
    });
  }
  else
  {
    binCount = BinColours(workers, level, binsPerChannel, appearance.bins);
  }

  using Counts = std::vector<std::int32_t>;
  const Lattice part = level.lattice.Cropped(surroundings);
  const auto    countRows = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Counts counts(2 * binCount, 0);
    part.ForRows(begin, end, [&](std::ptrdiff_t, const Index & index) {
      const std::ptrdiff_t first = level.lattice.Offset(Sum(index, surroundings.begin));
      for (std::ptrdiff_t offset = first; offset < first + part.size[0]; ++offset)
      {
        counts[2 * appearance.bins[offset] + sample[offset]] += static_cast<int>(level.freedom[offset] != Excluded);
      }
    });
    return counts;
  };
  const std::ptrdiff_t rows = Workers::RowsPerBlock(part) * static_cast<std::ptrdiff_t>(1 + binCount / 4096);
  const Counts         counts = workers.Reduce(part.Rows(), rows, Counts(2 * binCount, 0), countRows, AddEach<Counts>);
  for (std::size_t bin = 0; bin < binCount; ++bin)
  {
    appearance.background.push_back(counts[2 * bin]);
    appearance.object.push_back(counts[2 * bin + 1]);
  }
  return appearance;
}

std::vector<double>
Distribution(std::vector<double> counts, double share)
{
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  const double even = 1.0 / static_cast<double>(counts.size());
  for (double & count : counts)
  {
    count = total > 0.0 ? (1.0 - share) * count / total + share * even : even;
  }
  return counts;
}

Field
LogLikelihoodRatio(const Workers & workers, const Appearance & appearance)
{
  const std::vector<float> table = CostsOfBins(appearance);
  Field                    costs(appearance.bins.size());
  workers.ForItems(static_cast<std::ptrdiff_t>(costs.size()),
                   [&](std::ptrdiff_t i) { costs[i] = table[appearance.bins[i]]; });
  return costs;
}

Field
LogLikelihoodRatio(const Workers & workers, const Appearance & appearance, const Field & plane)
{
  const std::vector<float> table = CostsOfBins(appearance);
  Field                    costs(plane.size());
  workers.ForItems(static_cast<std::ptrdiff_t>(costs.size()),
                   [&, binning = appearance.binning](std::ptrdiff_t i) { costs[i] = table[binning(plane[i])]; });
  return costs;
}

void
ProbabilitiesToCosts(const Workers & workers, Field & probabilities)
{
  // A network's certainty must not outweigh every other term.
  constexpr float doubt = 0.005F;
  workers.ForBlocks(static_cast<std::ptrdiff_t>(probabilities.size()),
                    Workers::voxelsPerBlock,
                    [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
                      std::for_each(probabilities.data() + begin, probabilities.data() + end, [](float & p) {
                        p = std::log((1.0F - p + doubt) / (p + doubt));
                      });
                    });
}
} // namespace varseg::trust_region
