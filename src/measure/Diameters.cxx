// SPDX-License-Identifier: Apache-2.0
#include "measure/Diameters.h"

#include <cmath>

namespace varseg::measure
{
namespace
{
/** Lengths that differ by less are equal, so that rounding picks no line. */
constexpr double tie = 1e-7;

/** Andrew's monotone chain, in whole indices: a linear map keeps a hull's corners. */
std::vector<Index>
HullOfSlice(const Region & region, int sliceAxis, std::ptrdiff_t slice)
{
  const int          along = sliceAxis == 0 ? 1 : 0;
  const int          across = 3 - sliceAxis - along;
  const Lattice &    lattice = region.lattice;
  std::vector<Index> hull;
  for (const int side : { 1, -1 })
  {
    std::vector<Index> chain;
    const auto         turnsInwards = [&](const Index & next) {
      const Index & a = chain[chain.size() - 2];
      const Index & b = chain.back();
      return side * ((b[across] - a[across]) * (next[along] - a[along]) -
                     (b[along] - a[along]) * (next[across] - a[across])) <=
             0;
    };
    Index index{};
    for (index[sliceAxis] = slice; index[across] < lattice.size[across]; ++index[across])
    {
      index[along] = side > 0 ? 0 : lattice.size[along] - 1;
      while (lattice.Contains(index) && region.inside[lattice.Offset(index)] == 0)
      {
        index[along] += side;
      }
      if (lattice.Contains(index))
      {
        while (chain.size() > 1 && turnsInwards(index))
        {
          chain.pop_back();
        }
        chain.push_back(index);
      }
    }
    hull.insert(hull.end(), chain.begin(), chain.end());
  }
  return hull;
}

/** Of points in a plane, across the line from `a` to `b`. */
double
WidthAcross(const std::vector<Vector3> & points, const Vector3 & a, const Vector3 & b, const Vector3 & normal)
{
  const Vector3 sideways = Normalized(Cross(normal, b - a));
  const auto [lowest, highest] =
    std::minmax_element(points.begin(), points.end(), [&](const Vector3 & p, const Vector3 & q) {
      return Inner(p, sideways) < Inner(q, sideways);
    });
  return Inner(*highest - *lowest, sideways);
}

void
AddSlice(const std::vector<Vector3> & hull, const Vector3 & normal, Diameters & diameters)
{
  for (auto a = hull.begin(); a != hull.end(); ++a)
  {
    for (auto b = hull.begin(); b != a; ++b)
    {
      if (const double length = Length(*b - *a); length > diameters.longAxis * (1.0 - tie))
      {
        const double rival = length > diameters.longAxis * (1.0 + tie) ? 0.0 : diameters.shortAxis;
        diameters.shortAxis = std::max(rival, WidthAcross(hull, *a, *b, normal));
        diameters.longAxis = std::max(diameters.longAxis, length);
      }
    }
  }
}

/** Two points are no farther apart than the sum of their distances from the middle, which rules out most pairs. */
double
LongestAmong(const std::vector<Vector3> & points, const Vector3 & middle)
{
  std::vector<std::pair<double, Vector3>> byReach;
  byReach.reserve(points.size());
  for (const Vector3 & point : points)
  {
    byReach.emplace_back(Length(middle - point), point);
  }
  std::sort(byReach.rbegin(), byReach.rend());
  double longest = 0.0;
  for (auto a = byReach.begin(); a != byReach.end(); ++a)
  {
    for (auto b = byReach.begin(); b != a && a->first + b->first > longest; ++b)
    {
      longest = std::max(longest, Length(b->second - a->second));
    }
  }
  return longest;
}
} // namespace

Diameters
DiametersOf(const Region & region, const Geometry & space, int sliceAxis)
{
  const IndexMap       toPoint(space);
  const Vector3        normal = toPoint.NormalAcross(sliceAxis);
  const Index &        size = region.lattice.size;
  Diameters            diameters;
  std::vector<Vector3> corners;
  for (std::ptrdiff_t slice = 0; slice < size[sliceAxis]; ++slice)
  {
    std::vector<Vector3> hull;
    for (const Index & index : HullOfSlice(region, sliceAxis, slice))
    {
      hull.push_back(toPoint.Step(index));
    }
    AddSlice(hull, normal, diameters);
    corners.insert(corners.end(), hull.begin(), hull.end());
  }
  diameters.longest = LongestAmong(corners, toPoint.Step({ size[0] / 2, size[1] / 2, size[2] / 2 }));
  return diameters;
}
} // namespace varseg::measure
