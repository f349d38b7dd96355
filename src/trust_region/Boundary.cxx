// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Boundary.h"

#include "trust_region/Stencil.h"

#include <cmath>

namespace varseg::trust_region
{
namespace
{
/** Each axis gets its margin at the end, where it also serves the start of the next row or slice. */
Lattice
WithMargins(const Lattice & lattice, std::ptrdiff_t reach)
{
  Index size = lattice.size;
  std::for_each_n(size.begin(), lattice.dimension, [reach](std::ptrdiff_t & length) { length += reach; });
  size[0] = (size[0] + packetSize - 1) / packetSize * packetSize;
  return lattice.Resized(size);
}

template <typename T, typename Convert>
Buffer<T>
Pad(const Workers & workers,
    const Lattice & lattice,
    const Lattice & padded,
    std::ptrdiff_t  margin,
    const T *       values,
    T               filler,
    Convert         convert)
{
  Buffer<T> result(padded.count + 2 * margin);
  std::fill_n(result.begin(), margin, filler);
  std::fill_n(result.rbegin(), margin, filler);
  workers.ForRows(padded, [&](std::ptrdiff_t offset, const Index & index) {
    T * row = &result[margin + offset];
    T * end = row;
    if (lattice.Contains(index))
    {
      const T * source = values + lattice.Offset(index);
      end = std::transform(source, source + lattice.size[0], row, convert);
    }
    std::fill(end, row + padded.size[0], filler);
  });
  return result;
}
} // namespace

Boundary::Boundary(const Workers & workers, Level & level, unsigned int neighbors, double scale, double contrastFloor)
{
  const std::vector<Neighbor> stencil = MakeStencil(level.lattice, neighbors);
  m_Padded = WithMargins(level.lattice, neighbors == 16 ? 2 : 1);
  for (const Neighbor & neighbor : stencil)
  {
    const double weight = scale * neighbor.area;
    Tap          tap{ m_Padded.Offset(neighbor.offset),
             static_cast<float>(weight * contrastFloor),
             static_cast<float>(weight * (1.0 - contrastFloor)),
             0.0F };
    m_Margin = std::max(m_Margin, (tap.step / packetSize + 2) * packetSize);
    m_Taps.push_back(tap);
    tap.step = -tap.step;
    m_Taps.push_back(tap);
  }
  const auto sidesOf = [&](const Mask & freedom) {
    return Pad<std::uint8_t>(workers, level.lattice, m_Padded, m_Margin, freedom.data(), Absent, [](std::uint8_t each) {
      return each == Excluded ? Absent : Outside;
    });
  };
  // While the contrast is measured, air is absent too.
  Mask measured(level.air.size());
  workers.ForItems(
    static_cast<std::ptrdiff_t>(measured.size()),
    [to = measured.data(), air = level.air.data(), freedom = level.freedom.data(), leftOut = level.leftOutOfContrast](
      std::ptrdiff_t i) {
      const std::uint8_t own = freedom[i];
      to[i] = air[i] < leftOut ? own : std::uint8_t{ Excluded };
    });
  m_Sides = sidesOf(measured.empty() ? level.freedom : measured);
  for (Field & plane : level.planes)
  {
    m_Planes.push_back(
      Pad(workers, level.lattice, m_Padded, m_Margin, plane.data(), 0.0F, [](float value) { return value; }));
    plane = Field();
  }
  const std::vector<double> means = MeanSquaredDifferences(workers);
  if (!measured.empty())
  {
    m_Sides = sidesOf(level.freedom);
  }
  for (std::size_t k = 0; k < m_Taps.size(); ++k)
  {
    m_Taps[k].rate = static_cast<float>(-1.0 / (2.0 * std::log(2.0) * std::max(means[k / 2], 1e-30)));
  }
}
} // namespace varseg::trust_region
