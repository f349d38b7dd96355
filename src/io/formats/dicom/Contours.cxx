// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Contours.h"

#include <algorithm>
#include <cmath>

namespace varseg
{
namespace
{
using Visitor = std::function<void(std::size_t, std::size_t)>;

/** How far from a path a point still lies on it. */
constexpr double pathWidth = 1e-3;

/** A path that was traced through voxels' centres has since been rounded to a few decimals of a millimetre. */
Contour
Snapped(Contour polygon)
{
  const auto isWhole = [](const Vector3 & corner) {
    return std::abs(corner[0] - std::rint(corner[0])) < 0.05 && std::abs(corner[1] - std::rint(corner[1])) < 0.05;
  };
  if (std::all_of(polygon.begin(), polygon.end(), isWhole))
  {
    for (Vector3 & corner : polygon)
    {
      corner = { std::rint(corner[0]), std::rint(corner[1]), corner[2] };
    }
  }
  return polygon;
}

/** The first whole number from there on, within 0 to `size`. */
std::size_t
FirstFrom(double at, std::size_t size)
{
  return static_cast<std::size_t>(std::clamp(std::ceil(at), 0.0, static_cast<double>(size)));
}

/** Where an edge that is not level passes a row. */
double
CrossingOf(const Vector3 & a, const Vector3 & b, double row)
{
  return a[0] + (b[0] - a[0]) * std::clamp((row - a[1]) / (b[1] - a[1]), 0.0, 1.0);
}

void
VisitRun(double from, double to, std::size_t row, std::size_t width, const Visitor & visit)
{
  for (std::size_t column = FirstFrom(from, width); column < FirstFrom(to, width); ++column)
  {
    visit(column, row);
  }
}

void
VisitEdge(const Vector3 & a, const Vector3 & b, std::array<std::size_t, 2> size, const Visitor & visit)
{
  const auto [low, high] = std::minmax(a[1], b[1]);
  for (std::size_t row = FirstFrom(low - pathWidth, size[1]); row < FirstFrom(high + pathWidth, size[1]); ++row)
  {
    const double first = low == high ? a[0] : CrossingOf(a, b, static_cast<double>(row) - pathWidth);
    const double last = low == high ? b[0] : CrossingOf(a, b, static_cast<double>(row) + pathWidth);
    VisitRun(std::min(first, last) - pathWidth, std::max(first, last) + pathWidth, row, size[0], visit);
  }
}

std::vector<double>
GapsBetween(const std::vector<double> & heights)
{
  std::vector<double> gaps;
  for (std::size_t upper = 1; upper < heights.size(); ++upper)
  {
    gaps.push_back(heights[upper] - heights[upper - 1]);
  }
  return gaps;
}

/** Whether each gap lies within the structure. A slice without a contour at least doubles a gap. */
std::vector<bool>
BridgedGaps(const std::vector<double> & gaps, double usual, double widest)
{
  constexpr double same = 1.1;
  constexpr double similar = 1.75;
  // Beyond either end, a place wraps past the size.
  const auto isLike = [&](std::size_t place, std::size_t other, double factor) {
    return other < gaps.size() && gaps[place] < factor * gaps[other] && gaps[other] < factor * gaps[place];
  };
  const auto [least, most] = std::minmax_element(gaps.begin(), gaps.end());
  std::vector<bool> bridged(gaps.size(), gaps.size() > 1 && *most < same * *least);
  for (std::size_t place = 0; place < gaps.size(); ++place)
  {
    const bool fitsIn = isLike(place, place - 1, same) || isLike(place, place + 1, same) ||
                        (isLike(place, place - 1, similar) && isLike(place, place + 1, similar));
    bridged[place] = bridged[place] || gaps[place] < 1.5 * usual || (fitsIn && gaps[place] <= widest);
  }
  const auto spread = [&](std::size_t from, std::size_t to) {
    bridged[to] = bridged[to] || (bridged[from] && gaps[to] < similar * gaps[from] && gaps[to] <= widest);
  };
  for (std::size_t step = 1; step < gaps.size(); ++step)
  {
    spread(step - 1, step);
    spread(gaps.size() - step, gaps.size() - step - 1);
  }
  return bridged;
}
} // namespace

void
FillPolygons(const std::vector<Contour> & polygons, std::array<std::size_t, 2> size, const Visitor & visit)
{
  std::map<std::size_t, std::vector<double>> crossings;
  for (const Contour & given : polygons)
  {
    const Contour polygon = Snapped(given);
    for (std::size_t corner = 0; corner < polygon.size(); ++corner)
    {
      const Vector3 & a = polygon[corner];
      const Vector3 & b = polygon[(corner + 1) % polygon.size()];
      VisitEdge(a, b, size, visit);
      for (std::size_t row = FirstFrom(std::min(a[1], b[1]), size[1]); row < FirstFrom(std::max(a[1], b[1]), size[1]);
           ++row)
      {
        crossings[row].push_back(CrossingOf(a, b, static_cast<double>(row)));
      }
    }
  }
  for (auto & [row, along] : crossings)
  {
    std::sort(along.begin(), along.end());
    for (std::size_t pair = 0; pair + 1 < along.size(); pair += 2)
    {
      VisitRun(along[pair], along[pair + 1], row, size[0], visit);
    }
  }
}

double
RegularGap(const std::vector<double> & heights)
{
  const std::vector<double> gaps = GapsBetween(heights);
  const double              narrowest = gaps.empty() ? 0.0 : *std::min_element(gaps.begin(), gaps.end());
  const auto                areNarrow = [&](double a, double b) { return std::max(a, b) < 1.1 * narrowest; };
  return std::adjacent_find(gaps.begin(), gaps.end(), areNarrow) == gaps.end() ? 0.0 : narrowest;
}

std::vector<Slab>
SlabsOf(const std::vector<double> & heights, double usual, double widest)
{
  const std::vector<double> gaps = GapsBetween(heights);
  const std::vector<bool>   bridged = BridgedGaps(gaps, usual, widest);
  const auto width = [&](std::size_t place) { return place < gaps.size() && bridged[place] ? gaps[place] : 0.0; };
  // A plane that stands alone is as thick as the structure's thinnest.
  double alone = 0.0;
  for (std::size_t place = 0; place < gaps.size(); ++place)
  {
    alone = bridged[place] && (alone == 0.0 || gaps[place] < alone) ? gaps[place] : alone;
  }
  std::vector<Slab> slabs;
  for (std::size_t plane = 0; plane < heights.size(); ++plane)
  {
    const double below = width(plane - 1);
    const double above = width(plane);
    const double end = std::max(below + above > 0.0 ? below + above : alone > 0.0 ? alone : usual, 1.0);
    slabs.push_back(
      { heights[plane] - (below > 0.0 ? below : end) / 2, heights[plane] + (above > 0.0 ? above : end) / 2 });
  }
  return slabs;
}
} // namespace varseg
