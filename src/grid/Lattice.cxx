// SPDX-License-Identifier: Apache-2.0
#include "grid/Lattice.h"

#include <cmath>
#include <functional>
#include <numeric>

namespace varseg
{
Lattice::Lattice(const std::vector<std::ptrdiff_t> & sizes, const std::vector<double> & spacings)
  : dimension(static_cast<int>(sizes.size()))
{
  Index extent{};
  for (int axis = 0; axis < dimension; ++axis)
  {
    extent.at(axis) = sizes[axis];
    spacing.at(axis) = spacings.empty() ? 1.0 : spacings[axis];
  }
  *this = Resized(extent);
}

Lattice
Lattice::Resized(const Index & sizes) const
{
  Lattice resized = *this;
  resized.count = 1;
  for (int axis = 0; axis < dimension; ++axis)
  {
    resized.size[axis] = sizes[axis];
    resized.stride[axis] = resized.count;
    resized.count *= sizes[axis];
  }
  return resized;
}

Lattice
Lattice::Cropped(const Box & box) const
{
  Index sizes{};
  for (int axis = 0; axis < dimension; ++axis)
  {
    sizes[axis] = std::max<std::ptrdiff_t>(box.end[axis] - box.begin[axis], 0);
  }
  return Resized(sizes);
}

Box
Lattice::Grown(const Box & box, double margin) const
{
  Box grown;
  for (int axis = 0; axis < dimension; ++axis)
  {
    const auto steps = static_cast<std::ptrdiff_t>(std::min<double>(std::ceil(margin / spacing[axis]), size[axis]));
    grown.begin[axis] = std::max<std::ptrdiff_t>(box.begin[axis] - steps, 0);
    grown.end[axis] = std::min(box.end[axis] + steps, size[axis]);
  }
  return grown;
}

double
Lattice::SmallestSpacing() const
{
  return *std::min_element(spacing.begin(), spacing.begin() + dimension);
}

double
Lattice::CellVolume() const
{
  return std::accumulate(spacing.begin(), spacing.begin() + dimension, 1.0, std::multiplies<>());
}

double
BallRadius(int dimension, double volume)
{
  return std::pow(volume * std::tgamma(0.5 * dimension + 1.0), 1.0 / dimension) / std::sqrt(std::acos(-1.0));
}
} // namespace varseg
