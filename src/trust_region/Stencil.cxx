// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Stencil.h"

#include <cmath>
#include <numeric>

namespace varseg::trust_region
{
namespace
{
using Direction = std::array<double, maxDimension>;
const double halfTurn = std::acos(-1.0);

double
Dot(const Direction & a, const Direction & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/** The offsets without a common divisor, up to the length at which there are `neighbors` of them. */
std::vector<Index>
ForwardOffsets(int dimension, unsigned int neighbors)
{
  const Lattice      cube(std::vector<std::ptrdiff_t>(dimension, 5));
  std::vector<Index> offsets;
  for (std::ptrdiff_t squaredLength = 1; 2 * offsets.size() < neighbors; ++squaredLength)
  {
    for (std::ptrdiff_t place = cube.count / 2 + 1; place < cube.count; ++place)
    {
      Index offset = cube.IndexOf(place);
      std::for_each_n(offset.begin(), dimension, [](std::ptrdiff_t & step) { step -= 2; });
      if (squaredLength != 4 &&
          std::inner_product(offset.begin(), offset.end(), offset.begin(), std::ptrdiff_t{ 0 }) == squaredLength)
      {
        offsets.push_back(offset);
      }
    }
  }
  return offsets;
}

/** The share of all directions that is nearest to each line, by quadrature over the faces of a cube. That rule has the
 * lattice's own symmetries, so flipping or permuting axes changes no share. */
std::vector<double>
DirectionShares(int dimension, const std::vector<Direction> & lines)
{
  const auto          steps = static_cast<std::ptrdiff_t>(std::pow(900.5, 1.0 / (dimension - 1)));
  const Lattice       face(std::vector<std::ptrdiff_t>(dimension - 1, steps));
  std::vector<double> shares(lines.size(), 0.0);
  std::vector<double> nearness(lines.size());
  for (int normal = 0; normal < dimension; ++normal)
  {
    face.ForVoxels(face.Whole(), [&](std::ptrdiff_t, const Index & at) {
      Direction ray{};
      for (int axis = 0; axis < dimension; ++axis)
      {
        ray[axis] = axis == normal
                      ? 1.0
                      : static_cast<double>(2 * at[axis - (axis > normal)] + 1 - steps) / static_cast<double>(steps);
      }
      std::transform(
        lines.begin(), lines.end(), nearness.begin(), [&](const Direction & line) { return std::abs(Dot(line, ray)); });
      const auto isNearest = [best = *std::max_element(nearness.begin(), nearness.end())](double value) {
        return value > best - 1e-6;
      };
      const double solidAngle = std::pow(Dot(ray, ray), -0.5 * dimension) /
                                static_cast<double>(std::count_if(nearness.begin(), nearness.end(), isNearest));
      for (std::size_t line = 0; line < lines.size(); ++line)
      {
        shares[line] += isNearest(nearness[line]) ? solidAngle : 0.0;
      }
    });
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::for_each(shares.begin(), shares.end(), [total](double & share) { share /= total; });
  return shares;
}
} // namespace

std::vector<unsigned int>
NeighborCounts(int dimension)
{
  const auto                axes = static_cast<unsigned int>(dimension);
  std::vector<unsigned int> counts{ 2 * axes, 2 * axes * axes };
  if (dimension <= 3)
  {
    counts.push_back(dimension == 2 ? 16 : 26);
  }
  return counts;
}

std::vector<Neighbor>
MakeStencil(const Lattice & lattice, unsigned int neighbors)
{
  const int                dimension = lattice.dimension;
  const std::vector<Index> offsets = ForwardOffsets(dimension, neighbors);
  std::vector<Direction>   lines(offsets.size());
  std::vector<double>      lengths;
  for (std::size_t k = 0; k < offsets.size(); ++k)
  {
    std::transform(
      offsets[k].begin(), offsets[k].end(), lattice.spacing.begin(), lines[k].begin(), std::multiplies<>());
    lengths.push_back(std::sqrt(Dot(lines[k], lines[k])));
    std::for_each(lines[k].begin(), lines[k].end(), [&](double & part) { part /= lengths[k]; });
  }
  const std::vector<double> shares = DirectionShares(dimension, lines);
  const double meanCosine = std::tgamma(0.5 * dimension) / (std::sqrt(halfTurn) * std::tgamma(0.5 * (dimension + 1)));
  std::vector<Neighbor> stencil;
  for (std::size_t k = 0; k < offsets.size(); ++k)
  {
    stencil.push_back({ offsets[k], lattice.CellVolume() * shares[k] / (lengths[k] * meanCosine) });
  }
  return stencil;
}
} // namespace varseg::trust_region
