// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/AirAround.h"

#include "grid/Quantiles.h"
#include "grid/Ramp.h"

namespace varseg::interactive
{
namespace
{
/** Air lies within this share of the way from the darkest values to the tissue. */
constexpr float airLevel = 0.13F;
} // namespace

double
AirAround(const Scan & scan, const ProbabilityMap & map)
{
  const Field        image = map.window.Sample(scan)[0];
  const Field        valid = map.window.Valid(scan);
  std::vector<float> own;
  std::vector<float> rest;
  std::vector<float> core;
  for (std::size_t i = 0; i < image.size(); ++i)
  {
    if (const float probability = map.probability[i]; valid[i] > 0.0F && (probability > 0.5F || probability == 0.0F))
    {
      (probability > 0.5F ? own : rest).push_back(image[i]);
      if (probability > 0.9F)
      {
        core.push_back(image[i]);
      }
    }
  }
  if (own.empty() || rest.empty())
  {
    return 0.0;
  }
  const float low = Quantile(rest, 0.03);
  const float height = Quantile(own, 0.5) - low;
  // Beside an object that is itself among the darkest things, nothing is air.
  const double brightness = Ramp(height / (std::max(Quantile(rest, 0.97) - low, height) + 1e-9), 0.1, 0.3);
  const auto   count =
    std::count_if(rest.begin(), rest.end(), [=](float value) { return value <= low + airLevel * height; });
  // A head holds several tissues. An object of one even intensity on a dark ground is none, however alone it stands.
  const double spread = core.empty() ? 1.0 : (Quantile(core, 0.95) - Quantile(core, 0.05)) / (height + 1e-9);
  return std::min(brightness * static_cast<double>(count) / static_cast<double>(rest.size()),
                  0.3 + 0.7 * Ramp(spread, 0.1, 0.22));
}
} // namespace varseg::interactive
