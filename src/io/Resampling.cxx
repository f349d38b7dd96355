// SPDX-License-Identifier: Apache-2.0
#include "io/Resampling.h"

#include "grid/Frame.h"
#include "grid/Lattice.h"
#include "grid/Scalars.h"

#include <cmath>
#include <numeric>

namespace varseg
{
namespace
{
using Position = std::array<double, maxDimension>;

Lattice
LatticeOf(const Geometry & geometry)
{
  return Lattice(std::vector<std::ptrdiff_t>(geometry.size.begin(), geometry.size.end()));
}

/** The source's continuous index for each of the image's voxels. */
class Mapping
{
public:
  Mapping(const Geometry & source, const Geometry & image)
  {
    const Frame from(image);
    const Frame to(source);
    const auto  map = [&](std::size_t steppedAxis) {
      std::vector<double> index(image.size.size() + 1, 0.0);
      index[steppedAxis] = 1.0;
      std::vector<double> point = from.ToPoint(index);
      point.resize(source.size.size());
      Position position{};
      std::copy_n(to.ToIndex(point).begin(), point.size(), position.begin());
      return position;
    };
    m_First = map(image.size.size());
    for (std::size_t axis = 0; axis < image.size.size(); ++axis)
    {
      std::transform(m_First.begin(),
                     m_First.end(),
                     map(axis).begin(),
                     m_Steps.emplace_back().begin(),
                     [](double first, double next) { return next - first; });
    }
  }

  /** Rounded to a thousandth, so that noise in the headers neither blurs nor breaks ties. */
  Position
  operator()(const Index & index, int axes) const
  {
    Position position = m_First;
    for (int row = 0; row < axes; ++row)
    {
      for (std::size_t axis = 0; axis < m_Steps.size(); ++axis)
      {
        position[row] += m_Steps[axis][row] * static_cast<double>(index[axis]);
      }
      position[row] = std::rint(position[row] * 1000.0) / 1000.0;
    }
    return position;
  }

  bool
  IsOnLattice() const
  {
    const auto isWhole = [](double tolerance) {
      return [tolerance](double index) { return std::abs(index - std::rint(index)) < tolerance; };
    };
    return std::all_of(m_First.begin(), m_First.end(), isWhole(0.01)) &&
           std::all_of(m_Steps.begin(), m_Steps.end(), [&](const Position & step) {
             return std::all_of(step.begin(), step.end(), isWhole(1e-4)) &&
                    std::abs(std::inner_product(step.begin(), step.end(), step.begin(), 0.0) - 1.0) < 0.01;
           });
  }

private:
  Position              m_First{};
  std::vector<Position> m_Steps;
};

template <typename T>
double
Interpolate(const T * values, const Lattice & lattice, const Position & position)
{
  double sum = 0.0;
  for (int corner = 0; corner < 1 << lattice.dimension; ++corner)
  {
    double weight = 1.0;
    Index  index{};
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      const double at = std::floor(position[axis]) + (corner >> axis & 1);
      weight *= 1.0 - std::abs(position[axis] - at);
      index[axis] = std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(at), 0, lattice.size[axis] - 1);
    }
    sum += weight > 0.0 ? weight * values[lattice.Offset(index)] : 0.0;
  }
  return sum;
}
} // namespace

bool
ShareALattice(const Geometry & source, const Geometry & target)
{
  return Mapping(source, target).IsOnLattice();
}

std::ptrdiff_t
Resample(const Volume & source, const Geometry & target, Sampling sampling, Volume & placed)
{
  const Lattice  from = LatticeOf(source.geometry);
  const Lattice  to = LatticeOf(placed.geometry);
  const Mapping  mapping(source.geometry, target);
  std::ptrdiff_t covered = 0;
  WithType(source.scalar, source.pixels.get(), [&](auto * values) {
    auto * out = static_cast<decltype(values)>(placed.pixels.get());
    to.ForVoxels(to.Whole(), [&](std::ptrdiff_t offset, const Index & index) {
      const Position position = mapping(index, from.dimension);
      Index          nearest{};
      out[offset] = 0;
      for (int axis = 0; axis < from.dimension; ++axis)
      {
        if (!(position[axis] >= -0.5 && position[axis] < static_cast<double>(from.size[axis]) - 0.5))
        {
          return;
        }
        nearest[axis] = static_cast<std::ptrdiff_t>(std::floor(position[axis] + 0.5));
      }
      ++covered;
      out[offset] = sampling == Sampling::Nearest
                      ? values[from.Offset(nearest)]
                      : static_cast<std::remove_pointer_t<decltype(out)>>(Interpolate(values, from, position));
    });
  });
  return covered;
}

Volume
Resampled(const Volume & volume, const Geometry & grid, Sampling sampling)
{
  Volume placed(grid, volume.scalar);
  Resample(volume, grid, sampling, placed);
  return placed;
}
} // namespace varseg
