// SPDX-License-Identifier: Apache-2.0
#include "level_set/Regions.h"

#include "grid/Distance.h"
#include "grid/Ramp.h"

#include <cmath>
#include <numeric>

namespace varseg::level_set
{
namespace
{
constexpr int levelCount = RegionChannel::levelCount;
/** The share of the voxels at each grey level. */
using Histogram = std::array<double, levelCount>;

Histogram
HistogramOf(const Workers & workers, const Bits & bits, const RegionChannel & channel)
{
  using Counts = std::array<std::int32_t, levelCount>;
  const auto count = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Counts part{};
    for (std::ptrdiff_t word = begin; word < end; ++word)
    {
      ForBits(word, bits[word], [&](std::ptrdiff_t position) { ++part[channel.levels[position]]; });
    }
    return part;
  };
  const Counts counts =
    workers.Reduce(static_cast<std::ptrdiff_t>(bits.size()), wordsPerBlock, Counts{}, count, AddEach<Counts>);
  const double total = std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 1.0);
  Histogram    shares;
  std::transform(counts.begin(), counts.end(), shares.begin(), [total](double count) { return count / total; });
  return shares;
}

double
QuantileOf(const Histogram & shares, double fraction)
{
  for (int level = 0; level < levelCount; fraction -= shares[level++])
  {
    if (shares[level] >= fraction)
    {
      return level - 0.5 + fraction / shares[level];
    }
  }
  return levelCount / 2.0;
}

/** One channel's intensities on the two sides of the front. */
struct Sides
{
  Sides(const Workers & workers, const Bits & inner, const Bits & outer, const RegionChannel & channel)
    : inside(HistogramOf(workers, inner, channel))
    , outside(HistogramOf(workers, outer, channel))
  {}

  /** Kolmogorov's distance: 0 for alike histograms or no outside, and 1 where one threshold tells them apart. */
  double
  Separation() const
  {
    double lead = 0.0;
    double largest = 0.0;
    for (int level = 0; level < levelCount; ++level)
    {
      lead += inside[level] - outside[level];
      largest = std::max(largest, std::abs(lead));
    }
    return std::abs(lead) < 0.5 ? largest : 0.0;
  }

  Histogram inside;
  Histogram outside;
};

/** The voxels up to `width` of the smallest spacings outside. */
Bits
Shell(const Workers & workers, const BitGrid & grid, const Bits & inside, int width)
{
  Bits shell = grid.Grown(workers, inside, width);
  std::transform(shell.begin(), shell.end(), inside.begin(), shell.begin(), std::bit_xor<>());
  return shell;
}

/** The object runs from a threshold, halfway from the outside's intensity to the inside's, to well past
 * the inside's own range. Unlike a ratio of histograms, this takes in shades that the front has not met yet. */
void
VoteByThreshold(const Sides & sides, double confidence, RegionChannel & channel)
{
  const double inner = QuantileOf(sides.inside, 0.5);
  const double outer = QuantileOf(sides.outside, 0.5);
  const bool   isBright = inner > outer;
  const double contrast = isBright ? std::max(inner - outer, 1.0) : std::min(inner - outer, -1.0);
  const double threshold = inner - 0.5 * contrast;
  // The vote turns within a quarter of the contrast, and again so far past all but the inside's strays.
  constexpr double steepness = 4.0;
  constexpr double strays = 0.02;
  constexpr double beyond = 0.6;
  const double     farEnd = QuantileOf(sides.inside, isBright ? 1.0 - strays : strays) + beyond * contrast;
  for (int level = 0; level < levelCount; ++level)
  {
    channel.votes[level] = static_cast<float>(
      confidence *
      std::clamp(steepness * std::min((level - threshold) / contrast, (farEnd - level) / contrast), -1.0, 1.0));
  }
}

/** A shrinking front holds both object and background, so only its outside is known: what is rare there is object. */
void
VoteByRatio(const Sides & sides, RegionChannel & channel)
{
  constexpr int    radius = 6;
  constexpr double tooRare = 0.005;
  for (int level = 0; level < levelCount; ++level)
  {
    double inner = 0.0;
    double outer = 0.0;
    for (int other = std::max(level - radius, 0); other <= std::min(level + radius, levelCount - 1); ++other)
    {
      const double weight = 1.0 - std::abs(other - level) / (radius + 1.0);
      inner += weight * sides.inside[other];
      outer += weight * sides.outside[other];
    }
    channel.votes[level] = static_cast<float>((inner - outer) / (inner + outer + tooRare));
  }
}
} // namespace

Buffer<std::uint8_t>
ToLevels(const Workers & workers, const BitGrid & grid, const Field & plane, double low, double high)
{
  constexpr float      top = RegionChannel::levelCount - 1;
  const auto           scale = static_cast<float>(top / std::max(high - low, 1e-30));
  Buffer<std::uint8_t> levels = Zeros<std::uint8_t>(grid.Length());
  workers.ForRows(grid.GetLattice(), [&](std::ptrdiff_t offset, const Index & index) {
    std::transform(&plane[offset],
                   &plane[offset] + grid.GetLattice().size[0],
                   &levels[grid.Position(index)],
                   [scale, zero = static_cast<float>(low)](float value) {
                     const float level = (value - zero) * scale + 0.5F;
                     return static_cast<std::uint8_t>(
                       static_cast<int>(level > 0.0F ? (level < top ? level : top) : 0.0F));
                   });
  });
  return levels;
}

void
UpdateVotes(const Workers &              workers,
            const BitGrid &              grid,
            const Bits &                 inside,
            itk::LevelSetMotion          motion,
            std::vector<RegionChannel> & regions)
{
  const bool grows = motion == itk::LevelSetMotion::Grow;
  // Around a young seed the shell is still object, so its vote gains weight only as the two sides come to differ.
  const Bits shell = Shell(workers, grid, inside, grows ? 12 : 6);
  for (RegionChannel & channel : regions)
  {
    const Sides sides(workers, inside, shell, channel);
    if (grows)
    {
      VoteByThreshold(sides, Ramp(sides.Separation(), 0.2, 0.5), channel);
    }
    else if (sides.Separation() > 0.0)
    {
      VoteByRatio(sides, channel);
    }
  }
}

RegionChannel
VotesOf(const Workers & workers, const BitGrid & grid, const Field & votes)
{
  RegionChannel channel{ ToLevels(workers, grid, votes, -1.0, 1.0) };
  for (int level = 0; level < levelCount; ++level)
  {
    channel.votes[level] = 2.0F * static_cast<float>(level) / (levelCount - 1) - 1.0F;
  }
  return channel;
}

RegionChannel
Tether(const Workers & workers, const BitGrid & grid, const Mask & start, double reach)
{
  // It rises gently, and ends strong enough to outvote the image.
  constexpr double strength = 3.0;
  constexpr double middle = 0.5 * levelCount;
  const Lattice &  lattice = grid.GetLattice();
  const double     limit = reach + 5.0 * lattice.SmallestSpacing();
  const Field      distance = SignedDistance(workers, lattice, start.data(), static_cast<float>(limit));
  RegionChannel    channel{ ToLevels(workers, grid, distance, -limit, limit) };
  for (int level = 0; level < levelCount; ++level)
  {
    const double at = (level + 0.5 - middle) / (middle - 0.5) * limit;
    channel.votes[level] = static_cast<float>(std::copysign(strength * Ramp(std::abs(at), reach, limit), -at));
  }
  return channel;
}
} // namespace varseg::level_set
