// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstddef>
#include <vector>

namespace varseg::interactive
{
/** Rows of weights are padded to a multiple of this, which every vector's length divides. */
constexpr std::ptrdiff_t columnStep = 16;

/** Which inputs meet a layer's rows: for each site, `length` values at each of the `runs` past the site's offset. */
struct Footprint
{
  std::vector<std::ptrdiff_t> sites;
  std::vector<std::ptrdiff_t> runs{ 0 };
  std::ptrdiff_t              length{ 0 };
};

/** Writes `columns` outputs for each site. The row after the last weights is the bias. */
void
Convolve(const float *     inputs,
         const Footprint & footprint,
         const float *     weights,
         std::ptrdiff_t    columns,
         float *           outputs);
} // namespace varseg::interactive
