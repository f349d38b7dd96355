// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Shapes.h"

#include "grid/Distance.h"
#include "grid/Smoothing.h"
#include "interactive/marks/RasterMarks.h"

namespace varseg::interactive
{
namespace
{
/** A neck is narrower than this share of both parts that it joins, and by more than a voxel's rounding. */
constexpr float neckShare = 0.85F;

/** The watershed of depth, whose basins are joined unless a neck parts them. Each is named by its deepest voxel. */
class Basins
{
public:
  Basins(const Workers & workers, const Patch & mask)
    : m_Lattice(mask.lattice)
    , m_Distance(SignedDistance(workers, mask.lattice, mask.values.data(), 1e6F))
    , m_Parents(mask.lattice.count, -1)
  {
    std::vector<std::int32_t> order;
    ForMarked(mask.values.data(), m_Lattice.count, [&](std::ptrdiff_t voxel, std::uint8_t) {
      order.push_back(static_cast<std::int32_t>(voxel));
    });
    std::stable_sort(
      order.begin(), order.end(), [&](std::int32_t a, std::int32_t b) { return m_Distance[a] < m_Distance[b]; });
    for (std::size_t i = 0; i < order.size(); ++i)
    {
      if (i % Workers::voxelsPerBlock == 0)
      {
        workers.CheckAbort();
      }
      Flood(order[i]);
    }
  }

  /** -1 outside the mask. */
  std::int32_t
  Of(std::ptrdiff_t voxel)
  {
    std::int32_t root = m_Parents[voxel];
    for (; root >= 0 && m_Parents[root] != root; root = m_Parents[root])
    {
      m_Parents[root] = m_Parents[m_Parents[root]];
    }
    return root;
  }

private:
  void
  Flood(std::int32_t voxel)
  {
    const Index                                                 index = m_Lattice.IndexOf(voxel);
    std::array<std::ptrdiff_t, std::size_t{ 2 } * maxDimension> flooded{};
    std::size_t                                                 count = 0;
    double                                                      steepest = -1.0;
    m_Parents[voxel] = voxel;
    for (int axis = 0; axis < m_Lattice.dimension; ++axis)
    {
      for (const std::ptrdiff_t step : { -1, 1 })
      {
        const std::ptrdiff_t next = voxel + step * m_Lattice.stride[axis];
        if (index[axis] + step < 0 || index[axis] + step >= m_Lattice.size[axis] || m_Parents[next] < 0)
        {
          continue;
        }
        flooded[count++] = next;
        if (const double slope = (m_Distance[voxel] - m_Distance[next]) / m_Lattice.spacing[axis]; slope > steepest)
        {
          steepest = slope;
          m_Parents[voxel] = Of(next);
        }
      }
    }
    std::for_each_n(
      flooded.begin(), count, [&](std::ptrdiff_t next) { Meet(Of(voxel), Of(next), -m_Distance[voxel]); });
  }

  void
  Meet(std::int32_t deeper, std::int32_t other, float depth)
  {
    if (m_Distance[other] < m_Distance[deeper])
    {
      std::swap(deeper, other);
    }
    const float peak = -m_Distance[other];
    if (depth >= neckShare * peak || peak - depth <= 0.75 * m_Lattice.SmallestSpacing())
    {
      m_Parents[other] = deeper;
    }
  }

  const Lattice &      m_Lattice;
  Field                m_Distance;
  Buffer<std::int32_t> m_Parents;
};
} // namespace

Patch
PartAt(const Workers & workers, const Lattice & scan, const Patch & mask, const Index & voxel)
{
  Patch piece = PiecesAt(mask, PatchOf(scan, std::vector{ voxel })).Trimmed();
  // Specks that lie beside an object are not what a click in it means to part it from.
  if (static_cast<double>(piece.Count()) < 0.98 * static_cast<double>(mask.Count()))
  {
    return piece;
  }
  Patch              part = piece.Within(scan, scan.Grown(piece.box, scan.SmallestSpacing()));
  const Patch        padded = part;
  Basins             basins(workers, padded);
  const std::int32_t own = basins.Of(part.Find(voxel));
  for (std::ptrdiff_t i = 0; i < part.lattice.count; ++i)
  {
    part.values[i] = static_cast<std::uint8_t>(basins.Of(i) == own);
  }
  return part.Count() == piece.Count() ? mask : part.Trimmed();
}

Patch
Smoothed(const Workers & workers, const Lattice & scan, const Patch & mask, const Patch & demands, double sigma)
{
  Patch smooth = mask.Within(scan, demands.box);
  Field shares(smooth.values.begin(), smooth.values.end());
  SmoothGaussian(workers, smooth.lattice, sigma, shares);
  // A cut at one half would shrink whatever is convex, so the free voxels keep their count.
  std::vector<std::ptrdiff_t> voxels;
  std::ptrdiff_t              count = 0;
  for (std::ptrdiff_t i = 0; i < smooth.lattice.count; ++i)
  {
    if (demands.values[i] == Free && shares[i] > 0.0F)
    {
      voxels.push_back(i);
      count += std::exchange(smooth.values[i], 0);
    }
  }
  std::nth_element(voxels.begin(), voxels.begin() + count, voxels.end(), [&](std::ptrdiff_t a, std::ptrdiff_t b) {
    return std::pair(shares[a], a) > std::pair(shares[b], b);
  });
  std::for_each_n(voxels.begin(), count, [&](std::ptrdiff_t i) { smooth.values[i] = 1; });
  return smooth.Trimmed();
}
} // namespace varseg::interactive
