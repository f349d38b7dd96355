// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Intensities.h"

#include "grid/Quantiles.h"

namespace varseg::interactive
{
namespace
{
/** Statistics take every so many cells; no side of a window is a multiple of it. */
constexpr std::size_t sparseStep = 13;

/** The first three cosine components across the channels: for colour, the brightness and two hues. */
std::vector<Field>
HueComponents(const std::vector<Field> & planes, const Field & valid)
{
  constexpr double    pi = 3.14159265358979323846;
  const auto          count = static_cast<double>(planes.size());
  std::vector<Field>  components(std::min<std::size_t>(planes.size(), 3), Field(valid.size(), 0.0F));
  std::vector<double> spreads;
  for (std::size_t k = 0; k < components.size(); ++k)
  {
    Field & component = components[k];
    for (std::size_t channel = 0; channel < planes.size(); ++channel)
    {
      // Shading moves a photograph's brightness more than its hues, which say more about the object.
      const auto weight = static_cast<float>((k == 0 ? 1.0 : 2.5) * std::cos(pi * k * (channel + 0.5) / count));
      for (std::size_t i = 0; i < component.size(); ++i)
      {
        component[i] += weight * planes[channel][i];
      }
    }
    const float mean = WeightedMean(component, valid);
    spreads.push_back(0.0);
    for (std::size_t i = 0; i < component.size(); i += sparseStep)
    {
      spreads.back() += valid[i] * std::abs(component[i] - mean);
    }
  }
  std::swap(components[0], components[std::max_element(spreads.begin(), spreads.end()) - spreads.begin()]);
  return components;
}

/** A few hundred of the values whose weights are above half of the largest. */
std::vector<float>
Heaviest(const Field & values, const Field & weights)
{
  const float       least = 0.5F * *std::max_element(weights.begin(), weights.end());
  const auto        count = std::count_if(weights.begin(), weights.end(), [=](float weight) { return weight > least; });
  const std::size_t step = count > 3000 ? sparseStep : count > 600 ? 5 : 1;
  std::vector<float> chosen;
  for (std::size_t i = 0; i < values.size(); i += step)
  {
    if (weights[i] > least)
    {
      chosen.push_back(values[i]);
    }
  }
  return chosen;
}

float
DeviationFrom(std::vector<float> values, float level, double fraction)
{
  std::for_each(values.begin(), values.end(), [=](float & value) { value = std::abs(value - level); });
  return values.empty() ? 0.0F : Quantile(values, fraction);
}

float
NoiseOf(const Lattice & cells, const Field & image, const Field & valid)
{
  std::vector<float> steps;
  int                axis = 0;
  for (std::ptrdiff_t i = 0; i + cells.stride[cells.dimension - 1] < cells.count; i += sparseStep)
  {
    axis = (axis + 1) % cells.dimension;
    const std::ptrdiff_t next = i + cells.stride[axis];
    // Padding is flat but for rounding, and says nothing about the noise.
    if (valid[i] * valid[next] > 0.0F && std::abs(image[next] - image[i]) > 1e-5F * (1.0F + std::abs(image[i])))
    {
      steps.push_back(image[next] - image[i]);
    }
  }
  return DeviationFrom(std::move(steps), 0.0F, 0.35);
}

Field
Normalized(const Field & image, float level, float scale, const Field & valid)
{
  Field intensity(image.size());
  for (std::size_t i = 0; i < intensity.size(); ++i)
  {
    intensity[i] = Squash(std::min(std::max((image[i] - level) / scale, -1e6F), 1e6F)) * valid[i];
  }
  return intensity;
}
} // namespace

float
WeightedMean(const Field & values, const Field & weights)
{
  double sum = 0.0;
  double total = 1e-30;
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    if (weights[i] > 0.0F)
    {
      sum += weights[i] * values[i];
      total += weights[i];
    }
  }
  return static_cast<float>(sum / total);
}

Intensities
Normalize(const Lattice &    cells,
          std::vector<Field> planes,
          const Field &      valid,
          const Field &      marked,
          const Field &      likely)
{
  if (planes.size() > 1)
  {
    planes = HueComponents(planes, valid);
  }
  const Field &      image = planes[0];
  std::vector<float> own = Heaviest(image, likely);
  const float        level = own.empty() ? 0.0F : Quantile(own, 0.5);
  const float        noise = NoiseOf(cells, image, valid);
  const auto         everywhere = Heaviest(image, valid);
  const float        distant = DeviationFrom(everywhere, level, 0.995);
  const float        least = std::max(0.004F * distant, 1e-4F * std::abs(level) + 1e-9F);
  const float        wide = std::max({ 2.0F * DeviationFrom(everywhere, level, 0.6), 0.1F * distant, least });
  const float narrow = std::min(std::max({ 4.0F * DeviationFrom(own, level, 0.5), 4.0F * noise, least }), 0.7F * wide);
  const float middle = std::sqrt(wide) * std::sqrt(narrow);

  Intensities intensities{
    Normalized(image, level, wide, valid), Normalized(image, level, narrow, valid), {}, noise / middle
  };
  for (const Field & plane : planes)
  {
    intensities.middle.push_back(Normalized(plane, WeightedMean(plane, marked), middle, valid));
  }
  return intensities;
}

Field
OddsOf(const std::vector<Field> & intensities, const Field & object, const Field & rest)
{
  const int            first = intensities.size() == 1 ? 32 : 14;
  constexpr int        others = 7;
  Buffer<std::int32_t> bins(object.size(), 0);
  int                  count = 1;
  for (const Field & intensity : intensities)
  {
    const int size = count == 1 ? first : others;
    for (std::size_t i = 0; i < bins.size(); ++i)
    {
      bins[i] += count * static_cast<std::int32_t>((intensity[i] + 1.0F) * 0.4999F * static_cast<float>(size));
    }
    count *= size;
  }
  const auto distribution = [&](const Field & weights) {
    std::vector<float> counts(count, 0.0F);
    for (std::size_t i = 0; i < bins.size(); ++i)
    {
      if (weights[i] > 0.0F)
      {
        counts[bins[i]] += weights[i];
      }
    }
    std::vector<float> smooth(count);
    float              total = 1e-20F;
    for (int bin = 0; bin < count; ++bin)
    {
      const int along = bin % first;
      total += smooth[bin] = 2 * counts[bin] + counts[bin - (along > 0)] + counts[bin + (along < first - 1)];
    }
    std::for_each(smooth.begin(), smooth.end(), [=](float & share) { share = share / total + 0.05F / count; });
    return smooth;
  };
  std::vector<float> table = distribution(object);
  std::transform(table.begin(), table.end(), distribution(rest).begin(), table.begin(), [](float in, float out) {
    return (in - out) / (in + out);
  });
  Field odds(bins.size());
  std::transform(bins.begin(), bins.end(), odds.begin(), [&](std::int32_t bin) { return table[bin]; });
  return odds;
}
} // namespace varseg::interactive
