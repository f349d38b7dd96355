// SPDX-License-Identifier: Apache-2.0
#include "statistics/LocalAppearance.h"

#include "grid/Interpolation.h"
#include "grid/Smoothing.h"
#include "grid/Quantiles.h"
#include "grid/Sample.h"

#include <cmath>
#include <cstring>

namespace varseg
{
namespace
{
constexpr int   binCount = 16;
constexpr float middleBin = 0.5F * (binCount - 1);
constexpr int   mostPlacesAnAxis = 64;
/** The bins span this many doublings of the distance from the median, each way. */
constexpr float octaves = 4.0F;

/** A value's place among the bins, from 0 to just under the last. */
float
BinOf(float value, const LocalAppearance::Scale & scale)
{
  const float away = (value - scale.center) / scale.width;
  const float grown = 1.0F + std::abs(away);
  // A float's bits are its logarithm, joined by straight lines between the powers of two.
  std::int32_t bits = 0;
  std::memcpy(&bits, &grown, sizeof bits);
  const float logarithm = static_cast<float>(bits - (127 << 23)) * (1.0F / (1 << 23));
  return middleBin + std::copysign(std::min(logarithm * (middleBin / octaves), middleBin - 1e-3F), away);
}

LocalAppearance::Scale
ScaleOf(const Field & plane, const Mask & sides)
{
  constexpr std::ptrdiff_t          enough = 4000;
  std::array<std::vector<float>, 3> values;
  const auto                        marked = static_cast<std::ptrdiff_t>(sides.size());
  for (std::ptrdiff_t wanted = 8 * enough; values[LocalAppearance::Object].size() < enough / 4; wanted *= 8)
  {
    values = {};
    ForSample(marked, wanted, [&](std::ptrdiff_t i) { values[sides[i]].push_back(plane[i]); });
    if (wanted >= marked)
    {
      break;
    }
  }
  if (values[LocalAppearance::Object].empty())
  {
    return {};
  }
  const float center = Quantile(values[LocalAppearance::Object], 0.5);
  for (std::vector<float> & some : values)
  {
    std::for_each(some.begin(), some.end(), [=](float & value) { value = std::abs(value - center); });
  }
  const auto deviation = [&](LocalAppearance::Side side, double fraction) {
    return values[side].empty() ? 0.0F : Quantile(values[side], fraction);
  };
  // An object without noise takes its scale from the contrast.
  return { center,
           std::max({ 2.0F * deviation(LocalAppearance::Object, 0.5),
                      0.3F * deviation(LocalAppearance::Background, 0.5),
                      0.01F * deviation(LocalAppearance::Background, 0.9),
                      1e-20F }) };
}

Lattice
PlacesOn(const Lattice & lattice, double sigma)
{
  Lattice places = lattice;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const double length = static_cast<double>(lattice.size[axis]) * lattice.spacing[axis];
    places.size[axis] =
      std::lround(std::clamp(length / std::max(sigma, lattice.spacing[axis]), 1.0, 1.0 * mostPlacesAnAxis));
    places.spacing[axis] = length / static_cast<double>(places.size[axis]);
  }
  return places.Resized(places.size);
}

/** A field on the places for each bin of the object's histogram, and then of the background's. */
std::vector<Field>
CountAtPlaces(const Workers &                workers,
              const Lattice &                lattice,
              const Field &                  plane,
              const Mask &                   sides,
              const LocalAppearance::Scale & scale,
              const Lattice &                places)
{
  std::array<std::vector<std::ptrdiff_t>, maxDimension> placeAt;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    for (std::ptrdiff_t i = 0; i < lattice.size[axis]; ++i)
    {
      placeAt[axis].push_back((2 * i + 1) * places.size[axis] / (2 * lattice.size[axis]));
    }
  }
  std::vector<Field> counts(2 * binCount, Field(places.count, 0.0F));
  const int          last = lattice.dimension - 1;
  workers.ForEach(places.size[last], [&](std::ptrdiff_t layer) {
    const auto [begin, end] = std::equal_range(placeAt[last].begin(), placeAt[last].end(), layer);
    const std::ptrdiff_t rows = lattice.Rows() / lattice.size[last];
    const auto           countRow = [&](std::ptrdiff_t offset, const Index & index) {
      std::ptrdiff_t row = 0;
      for (int axis = 1; axis <= last; ++axis)
      {
        row += placeAt[axis][index[axis]] * places.stride[axis];
      }
      for (std::ptrdiff_t x = 0; x < lattice.size[0]; ++x)
      {
        if (const int side = sides[offset + x]; side != LocalAppearance::Neither)
        {
          const float bin = BinOf(plane[offset + x], scale);
          const auto  lower = static_cast<int>(bin);
          counts[(side - 1) * binCount + lower][row + placeAt[0][x]] += static_cast<float>(lower + 1) - bin;
          counts[(side - 1) * binCount + lower + 1][row + placeAt[0][x]] += bin - static_cast<float>(lower);
        }
      }
    };
    lattice.ForRows((begin - placeAt[last].begin()) * rows, (end - placeAt[last].begin()) * rows, countRow);
  });
  return counts;
}

/** Turns one side's smoothed counts into probabilities, and returns each place's total. */
Field
Normalize(Field * counts)
{
  // The whole histogram counts as this share of a typical place's voxels, and an even one as this share of that.
  constexpr double             wholeShare = 0.05;
  constexpr float              evenShare = 0.03F;
  std::array<double, binCount> whole{};
  Field                        totals(counts[0].size(), 0.0F);
  for (int bin = 0; bin < binCount; ++bin)
  {
    whole[bin] = std::accumulate(counts[bin].begin(), counts[bin].end(), 0.0);
    AddEach(totals, counts[bin]);
  }
  const double all = std::accumulate(whole.begin(), whole.end(), 1e-20);
  const double extra = wholeShare * std::inner_product(totals.begin(), totals.end(), totals.begin(), 1e-30) / all;
  for (int bin = 0; bin < binCount; ++bin)
  {
    const auto prior = static_cast<float>(extra * whole[bin] / all);
    for (std::size_t place = 0; place < totals.size(); ++place)
    {
      const float share = (counts[bin][place] + prior) / (totals[place] + static_cast<float>(extra));
      counts[bin][place] = share + evenShare / binCount;
    }
  }
  return totals;
}

/** The mean total variation distance. A place counts as much as it has voxels of both sides. */
double
SeparationOf(const std::vector<Field> & shares, const std::array<Field, 2> & totals)
{
  double sum = 0.0;
  double weights = 1e-30;
  for (std::size_t place = 0; place < totals[0].size(); ++place)
  {
    const double weight = totals[0][place] * totals[1][place];
    for (int bin = 0; bin < binCount; ++bin)
    {
      sum += 0.5 * weight * std::abs(shares[bin][place] - shares[binCount + bin][place]);
    }
    weights += weight;
  }
  return sum / weights;
}
} // namespace

LocalAppearance::LocalAppearance(const Workers &            workers,
                                 const Lattice &            lattice,
                                 const std::vector<Field> & planes,
                                 const Mask &               sides,
                                 double                     sigma,
                                 const LocalAppearance *    like)
  : m_Places(PlacesOn(lattice, sigma))
{
  for (const Field & plane : planes)
  {
    const Scale &      scale = m_Scales.emplace_back(like ? like->m_Scales[m_Odds.size()] : ScaleOf(plane, sides));
    std::vector<Field> counts = CountAtPlaces(workers, lattice, plane, sides, scale, m_Places);
    // Counting by places and reading between them blur too, by half a place.
    workers.ForEach(2 * binCount,
                    [&](std::ptrdiff_t bin) { SmoothGaussian(Workers(), m_Places, 0.87 * sigma, counts[bin]); });
    std::array<Field, 2> totals;
    workers.ForEach(2, [&](std::ptrdiff_t side) { totals[side] = Normalize(&counts[side * binCount]); });
    m_Separation = std::max(m_Separation, SeparationOf(counts, totals));
    // Channels repeat much of each other's evidence.
    const float weight = 1.0F / std::sqrt(static_cast<float>(planes.size()));
    Field &     odds = m_Odds.emplace_back(m_Places.count * binCount);
    workers.ForItems(m_Places.count * binCount, [&](std::ptrdiff_t i) {
      odds[i] = weight * std::log(counts[i % binCount][i / binCount] / counts[binCount + i % binCount][i / binCount]);
    });
  }
}

void
LocalAppearance::AddLogOdds(std::size_t      channel,
                            const Position & first,
                            double           step,
                            const float *    values,
                            std::ptrdiff_t   count,
                            float *          odds) const
{
  const auto placeOf = [&](int axis, double position) {
    return std::clamp(position / m_Places.spacing[axis] - 0.5, 0.0, static_cast<double>(m_Places.size[axis] - 1));
  };
  // The histograms along the run, from those of the rows of places round it.
  const auto           begin = static_cast<std::ptrdiff_t>(placeOf(0, first[0]));
  const auto           end = static_cast<std::ptrdiff_t>(placeOf(0, first[0] + step * static_cast<double>(count))) + 2;
  const std::ptrdiff_t entries = (std::min(end, m_Places.size[0]) - begin) * binCount;
  std::array<float, (mostPlacesAnAxis + 1) * binCount> along;
  std::fill_n(along.begin(), (end - begin) * binCount, 0.0F);
  ForRowsAround(m_Places, first, [&](std::ptrdiff_t row, float share) {
    const float * own = &m_Odds[channel][(row + begin) * binCount];
    std::transform(
      own, own + entries, along.begin(), along.begin(), [=](float one, float sum) { return sum + share * one; });
  });
  const Scale scale = m_Scales[channel];
  const auto  start = static_cast<float>(first[0] / m_Places.spacing[0] - 0.5 - static_cast<double>(begin));
  const auto  stride = static_cast<float>(step / m_Places.spacing[0]);
  const auto  highest = static_cast<float>(std::min(end, m_Places.size[0]) - begin - 1);
  for (int x = 0; x < count; ++x)
  {
    const float   place = std::min(std::max(start + stride * static_cast<float>(x), 0.0F), highest);
    const float   bin = BinOf(values[x], scale);
    const float * cell = &along[static_cast<int>(place) * binCount + static_cast<int>(bin)];
    const float   onward = place - static_cast<float>(static_cast<int>(place));
    const float   lower = cell[0] + onward * (cell[binCount] - cell[0]);
    const float   upper = cell[1] + onward * (cell[binCount + 1] - cell[1]);
    odds[x] += lower + (bin - static_cast<float>(static_cast<int>(bin))) * (upper - lower);
  }
}

Field
LocalAppearance::LogOdds(const Workers &            workers,
                         const Lattice &            lattice,
                         const std::vector<Field> & planes,
                         const Position &           corner) const
{
  Field odds(lattice.count);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    Position first = corner;
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      first[axis] += (static_cast<double>(index[axis]) + 0.5) * lattice.spacing[axis];
    }
    std::fill_n(&odds[offset], lattice.size[0], 0.0F);
    for (std::size_t channel = 0; channel < planes.size(); ++channel)
    {
      AddLogOdds(channel, first, lattice.spacing[0], &planes[channel][offset], lattice.size[0], &odds[offset]);
    }
  });
  return odds;
}
} // namespace varseg
