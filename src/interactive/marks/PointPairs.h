// SPDX-License-Identifier: Apache-2.0
#pragma once

// What lines and boxes share.

#include "grid/Message.h"
#include "itkInteractiveSegmentationOptions.h"

#include <numeric>

namespace varseg::interactive
{
inline std::vector<double>
Between(std::vector<double> from, const std::vector<double> & to, double share)
{
  std::transform(
    from.begin(), from.end(), to.begin(), from.begin(), [=](double a, double b) { return a + share * (b - a); });
  return from;
}

/** In voxels, along the axis where it is longest. */
inline double
Span(const std::vector<double> & from, const std::vector<double> & to)
{
  return std::inner_product(
    from.begin(),
    from.end(),
    to.begin(),
    0.0,
    [](double a, double b) { return std::max(a, b); },
    [](double a, double b) { return std::abs(a - b); });
}

inline void
RequireTwoPoints(const itk::SegmentationMark & mark, const char * what)
{
  if (mark.points.size() != 2)
  {
    Fail("The ", what, " has ", mark.points.size(), " points. Give two.");
  }
}
} // namespace varseg::interactive
