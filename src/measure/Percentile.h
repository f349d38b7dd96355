// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Quantiles.h"

#include <cmath>
#include <vector>

namespace varseg::measure
{
/** Between the two nearest ranks, as NumPy and R have it. Reorders the values, which must not be empty. */
inline double
Percentile(std::vector<double> & values, double percent)
{
  const double fraction = percent / 100.0;
  const double rank = fraction * static_cast<double>(values.size() - 1);
  const double below = Quantile(values, fraction);
  const auto   above = values.begin() + static_cast<std::ptrdiff_t>(rank) + 1;
  return above == values.end() ? below
                               : below + (rank - std::floor(rank)) * (*std::min_element(above, values.end()) - below);
}
} // namespace varseg::measure
