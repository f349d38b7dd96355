// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <algorithm>
#include <cstddef>

namespace varseg
{
/** Calls visit(number) for about `wanted` of `count` items, in order and spread evenly; for all, if they are no more.
 */
template <typename Visit>
void
ForSample(std::ptrdiff_t count, std::ptrdiff_t wanted, Visit && visit)
{
  // An irrational step cannot fall in with an image's rows or pattern.
  constexpr double irrational = 0.9061803399;
  const double     step = std::max(1.0, static_cast<double>(count) / static_cast<double>(wanted) * irrational);
  for (std::ptrdiff_t taken = 0, number = 0; number < count;
       number = static_cast<std::ptrdiff_t>(step * static_cast<double>(++taken)))
  {
    visit(number);
  }
}
} // namespace varseg
