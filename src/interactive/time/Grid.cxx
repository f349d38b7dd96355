// SPDX-License-Identifier: Apache-2.0
#include "interactive/time/Grid.h"

#include "grid/Scalars.h"

#include <cmath>

namespace varseg::interactive
{
CellGrid::CellGrid(const Lattice & scan, const Box & extent, double side)
  : box(extent)
{
  std::vector<std::ptrdiff_t> sizes;
  std::vector<double>         spacings;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    stride[axis] = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(side / scan.spacing[axis] + 0.01), 1);
    sizes.push_back((box.end[axis] - box.begin[axis] + stride[axis] - 1) / stride[axis]);
    spacings.push_back(static_cast<double>(stride[axis]) * scan.spacing[axis]);
  }
  cells = Lattice(sizes, spacings);
}

Position
CellGrid::ToScan(const Index & cell) const
{
  Position voxel{};
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    voxel[axis] =
      static_cast<double>(box.begin[axis] + cell[axis] * stride[axis]) + 0.5 * static_cast<double>(stride[axis] - 1);
  }
  return voxel;
}

Position
CellGrid::ToCells(Position voxel) const
{
  for (int axis = 0; axis < cells.dimension; ++axis)
  {
    voxel[axis] = (voxel[axis] - static_cast<double>(box.begin[axis]) + 0.5) / static_cast<double>(stride[axis]) - 0.5;
  }
  return voxel;
}

Field
CellGrid::Sample(const Workers & workers, const Scan & scan) const
{
  Field means(cells.count);
  WithType(scan.scalar, scan.data, [&](const auto * data) {
    ForCells(workers, cells, [&](std::ptrdiff_t offset, const Index & cell) {
      Index first{};
      Index size{};
      for (int axis = 0; axis < cells.dimension; ++axis)
      {
        first[axis] = box.begin[axis] + cell[axis] * stride[axis];
        size[axis] = std::min(stride[axis], scan.lattice.size[axis] - first[axis]);
      }
      double sum = 0.0;
      double count = 0.0;
      Index  step{};
      for (int carried = 0; carried < cells.dimension;)
      {
        const Index  voxel = Sum(first, step);
        const auto * pixel =
          data + scan.channels * std::inner_product(voxel.begin(), voxel.end(), scan.stride.begin(), scan.first);
        // A mask may hide NaN.
        if (const double value = std::accumulate(pixel, pixel + scan.channels, 0.0); std::isfinite(value))
        {
          sum += value;
          ++count;
        }
        for (carried = 0; carried < cells.dimension && ++step[carried] == size[carried]; ++carried)
        {
          step[carried] = 0;
        }
      }
      means[offset] = static_cast<float>(sum / std::max(count * scan.channels, 1.0));
    });
  });
  return means;
}

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only the corners in use are set.
Corners::Corners(const Lattice & lattice, const Position & place)
{
  m_Offsets[0] = 0;
  m_Weights[0] = 1.0F;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    // In this order a NaN becomes 0.
    const double at = std::min(static_cast<double>(lattice.size[axis] - 1), std::max(0.0, place[axis]));
    const auto   below = static_cast<std::ptrdiff_t>(at);
    const auto   share = static_cast<float>(at - static_cast<double>(below));
    for (std::size_t corner = 0; corner < m_Count; ++corner)
    {
      m_Offsets[corner] += below * lattice.stride[axis];
      m_Offsets[m_Count + corner] = m_Offsets[corner] + lattice.stride[axis];
      m_Weights[m_Count + corner] = m_Weights[corner] * share;
      m_Weights[corner] *= 1.0F - share;
    }
    m_Count *= share > 0.0F ? 2 : 1;
  }
}
} // namespace varseg::interactive
