// SPDX-License-Identifier: Apache-2.0
#include "io/Outlines.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

#include <algorithm>

namespace varseg
{
namespace
{
using Voxel = std::array<std::size_t, 3>;

/** The drawn part of a slice, within a blank border. */
class Drawing
{
public:
  Drawing(const std::vector<Voxel> & voxels, std::size_t axis)
    : m_U(axis == 0 ? 1 : 0)
    , m_V(axis == 2 ? 1 : 2)
    , m_First(voxels[0])
  {
    Voxel last = m_First;
    for (const Voxel & voxel : voxels)
    {
      for (const std::size_t along : { m_U, m_V })
      {
        m_First[along] = std::min(m_First[along], voxel[along]);
        last[along] = std::max(last[along], voxel[along]);
      }
    }
    m_Width = last[m_U] - m_First[m_U] + 3;
    m_IsDrawn.resize(m_Width * (last[m_V] - m_First[m_V] + 3));
    for (const Voxel & voxel : voxels)
    {
      m_IsDrawn[(voxel[m_V] - m_First[m_V] + 1) * m_Width + voxel[m_U] - m_First[m_U] + 1] = true;
    }
  }

  bool
  IsThin() const
  {
    const auto hasRow = [&](std::size_t at) { return m_IsDrawn[at] && m_IsDrawn[at - 1] && m_IsDrawn[at + 1]; };
    for (std::size_t at = m_Width; at + m_Width < m_IsDrawn.size(); ++at)
    {
      if (hasRow(at) && hasRow(at - m_Width) && hasRow(at + m_Width))
      {
        return false;
      }
    }
    return true;
  }

  /** What a flood from the border does not reach. */
  std::vector<Voxel>
  Enclosed() const
  {
    std::vector<bool> isDone = m_IsDrawn;
    for (std::vector<std::size_t> front{ 0 }; !front.empty();)
    {
      const std::size_t at = front.back();
      front.pop_back();
      // A step off a row's end lands on the border again, and one off the first row wraps past the size.
      if (at < isDone.size() && !isDone[at])
      {
        isDone[at] = true;
        front.insert(front.end(), { at - 1, at + 1, at - m_Width, at + m_Width });
      }
    }
    std::vector<Voxel> enclosed;
    for (std::size_t at = 0; at < isDone.size(); ++at)
    {
      if (!isDone[at])
      {
        Voxel & voxel = enclosed.emplace_back(m_First);
        voxel[m_U] += at % m_Width - 1;
        voxel[m_V] += at / m_Width - 1;
      }
    }
    return enclosed;
  }

private:
  std::size_t       m_U;
  std::size_t       m_V;
  Voxel             m_First;
  std::size_t       m_Width{ 0 };
  std::vector<bool> m_IsDrawn;
};

/** For each axis, the voxels that are not 0 under their slices. */
std::array<std::map<std::size_t, std::vector<Voxel>>, 3>
SlicesOf(const Volume & labels, const std::vector<std::size_t> & size)
{
  std::array<std::map<std::size_t, std::vector<Voxel>>, 3> slices;
  WithType(labels.scalar, labels.pixels.get(), [&](const auto * values) {
    ForUsedPages(values, VoxelCount(labels.geometry), [&](std::size_t first, std::size_t length) {
      for (std::size_t at = first; at < first + length; ++at)
      {
        for (std::size_t axis = 0; axis < 3 && values[at] != 0; ++axis)
        {
          const Voxel voxel{ at % size[0], at / size[0] % size[1], at / size[0] / size[1] };
          slices[axis][voxel[axis]].push_back(voxel);
        }
      }
    });
  });
  return slices;
}

/** Whether so little is drawn that it can be lines. */
bool
IsSparse(const Volume & labels)
{
  constexpr std::size_t mostVoxels = 500000;
  std::size_t           count = 0;
  WithType(labels.scalar, labels.pixels.get(), [&](const auto * values) {
    ForUsedPages(values, VoxelCount(labels.geometry), [&](std::size_t first, std::size_t length) {
      count += length - std::count(values + first, values + first + length, 0);
    });
  });
  return count <= mostVoxels;
}
} // namespace

Volume
WithLinesFilled(const Volume & labels, Remarks & remarks)
{
  if (labels.Dimension() > 3 || !IsSparse(labels))
  {
    return labels;
  }
  const std::vector<std::size_t> size = WithDimension(labels.geometry, 3).size;
  const auto                     slices = SlicesOf(labels, size);
  const auto                     across = std::min_element(
    slices.rbegin(), slices.rend(), [](const auto & a, const auto & b) { return a.size() < b.size(); });
  std::vector<Voxel> added;
  for (const auto & [slice, voxels] : *across)
  {
    if (const Drawing drawing(voxels, slices.rend() - across - 1); drawing.IsThin())
    {
      const std::vector<Voxel> enclosed = drawing.Enclosed();
      added.insert(added.end(), enclosed.begin(), enclosed.end());
    }
  }
  if (added.empty())
  {
    return labels;
  }
  Volume filled = labels;
  filled.pixels = Volume(labels.geometry, labels.scalar).pixels;
  std::copy_n(labels.Data<char>(), labels.Bytes(), filled.Data<char>());
  WithType(filled.scalar, filled.pixels.get(), [&](auto * values) {
    for (const Voxel & voxel : added)
    {
      values[voxel[0] + size[0] * (voxel[1] + size[1] * voxel[2])] = 1;
    }
  });
  remarks.warnings.push_back(Text(labels.name,
                                  " holds thin closed lines, and the ",
                                  added.size(),
                                  " voxels within them were filled in. To keep a ring, draw it three voxels wide."));
  return filled;
}
} // namespace varseg
