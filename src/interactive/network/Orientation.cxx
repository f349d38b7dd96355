// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Orientation.h"

#include "interactive/network/Intensities.h"

#include <cstring>

namespace varseg::interactive
{
namespace
{
/** The image's first moments about the middle of the window. */
Position
MomentsOf(const Lattice & cells, const Field & image, const Field & valid)
{
  const float  mean = WeightedMean(image, valid);
  const double middle = 0.5 * static_cast<double>(cells.size[0] - 1);
  Position     moments{};
  cells.ForRows(0, cells.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
    double mass = 0.0;
    for (std::ptrdiff_t x = 0; x < cells.size[0]; ++x)
    {
      const double value = (image[offset + x] - mean) * valid[offset + x];
      mass += value;
      moments[0] += value * (static_cast<double>(x) - middle);
    }
    for (int axis = 1; axis < cells.dimension; ++axis)
    {
      moments[axis] += mass * (static_cast<double>(row[axis]) - middle);
    }
  });
  return moments;
}
} // namespace

Orientation::Orientation(const Window & window, const Field & image, const Field & valid, bool isMirrored)
  : m_Sources(1, 0)
{
  const Lattice &  cells = window.Cells();
  const Lattice &  scan = window.GetScan();
  const Position   moments = MomentsOf(cells, image, valid);
  std::vector<int> axes(cells.dimension);
  std::iota(axes.begin(), axes.end(), 0);
  const auto rank = [&](int axis) {
    return std::pair(std::lround(4.0 * std::log(scan.spacing[axis] / scan.SmallestSpacing())), std::abs(moments[axis]));
  };
  std::stable_sort(axes.begin(), axes.end(), [&](int a, int b) { return rank(a) < rank(b); });
  for (const int axis : axes)
  {
    const bool        isReversed = (moments[axis] < 0.0) != isMirrored;
    const std::size_t count = m_Sources.size();
    m_Sources.resize(count * cells.size[axis]);
    for (std::ptrdiff_t at = cells.size[axis]; at-- > 0;)
    {
      const auto shift = static_cast<std::int32_t>((isReversed ? cells.size[axis] - 1 - at : at) * cells.stride[axis]);
      std::transform(m_Sources.data(), m_Sources.data() + count, &m_Sources[at * count], [=](std::int32_t source) {
        return source + shift;
      });
    }
  }
}

void
Orientation::Turn(Field & plane) const
{
  if (std::memcmp(plane.data(), plane.data() + 1, (plane.size() - 1) * sizeof(float)) != 0) // Many are constant.
  {
    Field turned(plane.size());
    std::transform(m_Sources.begin(), m_Sources.end(), turned.begin(), [&](std::int32_t from) { return plane[from]; });
    plane = std::move(turned);
  }
}

void
Orientation::TurnBack(Field & plane) const
{
  Field back(plane.size());
  for (std::size_t i = 0; i < plane.size(); ++i)
  {
    back[m_Sources[i]] = plane[i];
  }
  plane = std::move(back);
}
} // namespace varseg::interactive
