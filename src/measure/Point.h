// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <array>
#include <cmath>

namespace varseg::measure
{
using Point = std::array<double, 3>;

inline double
Dot(const Point & a, const Point & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point
Cross(const Point & a, const Point & b)
{
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}

/** The vector that leads from `a` to `b`. */
inline Point
FromTo(const Point & a, const Point & b)
{
  return { b[0] - a[0], b[1] - a[1], b[2] - a[2] };
}

inline double
Between(const Point & a, const Point & b)
{
  const Point line = FromTo(a, b);
  return std::sqrt(Dot(line, line));
}

inline Point
UnitOf(const Point & a)
{
  const double length = std::sqrt(Dot(a, a));
  return { a[0] / length, a[1] / length, a[2] / length };
}
} // namespace varseg::measure
