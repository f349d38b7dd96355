// SPDX-License-Identifier: Apache-2.0
#include "mixture/SpatialPrior.h"

#include <cmath>
#include <numeric>

namespace varseg::mixture
{
namespace
{
constexpr double pi = 3.141592653589793;
/** The objective grows without bound as a variance goes to 0. */
constexpr double leastVariance = 1e-12;

double
Digamma(double x)
{
  double sum = 0.0;
  while (x < 8.0)
  {
    sum -= 1.0 / x++;
  }
  const double q = 1.0 / (x * x);
  return sum + std::log(x) - 0.5 / x - q * (1.0 / 12 - q * (1.0 / 120 - q / 252));
}

/** Bisects for the root of ln(nu/2) - digamma(nu/2) + 1 + mean(ln u - u), which falls with nu. */
double
FitFreedom(const EdgeSums & sums, double freedom)
{
  const double constant =
    1.0 + Digamma((freedom + 1.0) / 2) - std::log(freedom / 2) - (sums.logs + sums.lineProcess) / sums.count;
  double low = 0.01;
  double high = 1000.0;
  for (int step = 0; step < 40; ++step)
  {
    const double middle = std::sqrt(low * high);
    (std::log(middle / 2) - Digamma(middle / 2) + constant > 0.0 ? low : high) = middle;
  }
  return low;
}
} // namespace

SpatialPrior::SpatialPrior(itk::MixtureSpatialPrior kind, int classes, const Sites & sites, double smoothing)
  : m_Kind(kind)
{
  for (int axis = 0; axis < sites.GetLattice().dimension; ++axis)
  {
    m_AxisWeights.push_back(sites.AxisWeight(axis));
  }
  // An inner voxel's edge weights then add up to 3 * smoothing, whatever the dimension and spacing.
  const double variance = 2.0 * std::accumulate(m_AxisWeights.begin(), m_AxisWeights.end(), 0.0) / (3.0 * smoothing);
  for (int term = 0; term < classes * Axes(); ++term)
  {
    m_Variances.push_back(variance / m_AxisWeights[term % Axes()]);
  }
  m_Freedoms.assign(m_Variances.size(), 1.0);
}

double
SpatialPrior::LogDensity(const std::vector<EdgeSums> & sums) const
{
  double total = 0.0;
  for (int term = 0; term < Terms(); ++term)
  {
    const double variance = m_Variances[term];
    const double freedom = m_Freedoms[term];
    if (HasLineProcess())
    {
      const double peak =
        std::lgamma((freedom + 1.0) / 2) - std::lgamma(freedom / 2) - std::log(pi * freedom * variance) / 2;
      total += sums[term].count * peak - (freedom + 1.0) / 2 * sums[term].logs;
    }
    else
    {
      total -= (sums[term].count * std::log(2.0 * pi * variance) + sums[term].squares / variance) / 2;
    }
  }
  return total;
}

void
SpatialPrior::Fit(const std::vector<EdgeSums> & sums)
{
  EdgeSums pooled;
  for (int term = 0; term < Terms(); ++term)
  {
    pooled.Add({ sums[term].count, sums[term].squares * m_AxisWeights[term % Axes()] });
  }
  for (int term = 0; term < Terms(); ++term)
  {
    if (sums[term].count == 0.0)
    {
      continue;
    }
    m_Variances[term] = m_Kind == itk::MixtureSpatialPrior::Single
                          ? std::max(pooled.squares / pooled.count, leastVariance) / m_AxisWeights[term % Axes()]
                          : std::max(sums[term].squares / sums[term].count, leastVariance);
    if (HasLineProcess())
    {
      m_Freedoms[term] = FitFreedom(sums[term], m_Freedoms[term]);
    }
  }
}
} // namespace varseg::mixture
