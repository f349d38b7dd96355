// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <algorithm>
#include <cstddef>

namespace varseg
{
/** The value with that fraction of the others below it. Reorders the values, which must not be empty. */
template <typename Values>
auto
Quantile(Values & values, double fraction)
{
  const auto rank = static_cast<std::ptrdiff_t>(fraction * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}
} // namespace varseg
