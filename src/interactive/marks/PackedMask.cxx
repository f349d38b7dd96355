// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/PackedMask.h"

namespace varseg::interactive
{
PackedMask::PackedMask(const Patch & mask)
  : m_Box(mask.box)
  , m_Count(mask.Count())
{
  const auto size = static_cast<std::ptrdiff_t>(mask.values.size());
  m_Ends.assign(size > 0 && mask.values[0] != 0 ? 1 : 0, 0);
  for (std::ptrdiff_t at = 0; at < size; at = m_Ends.back())
  {
    m_Ends.push_back(EndOfRun(mask.values.data(), at, size));
  }
}

Patch
PackedMask::Unpacked(const Lattice & scan) const
{
  Patch mask(scan, m_Box);
  for (std::size_t run = 1; run < m_Ends.size(); run += 2)
  {
    std::fill(mask.values.begin() + m_Ends[run - 1], mask.values.begin() + m_Ends[run], 1);
  }
  return mask;
}

void
PackedMask::ForRuns(const Lattice & scan, const std::function<void(const Index &, std::ptrdiff_t)> & visit) const
{
  const Lattice lattice = scan.Cropped(m_Box);
  for (std::size_t run = 1; run < m_Ends.size(); run += 2)
  {
    for (std::ptrdiff_t at = m_Ends[run - 1], length = 0; at < m_Ends[run]; at += length)
    {
      const Index first = lattice.IndexOf(at);
      length = std::min(m_Ends[run] - at, lattice.size[0] - first[0]);
      visit(Sum(first, m_Box.begin), length);
    }
  }
}

bool
PackedMask::Holds(const Lattice & scan, const Index & voxel) const
{
  if (m_Box.IsEmpty() || !m_Box.Holds(BoxAt(scan.dimension, voxel)))
  {
    return false;
  }
  const std::ptrdiff_t at = scan.Cropped(m_Box).Offset(Relative({ voxel, voxel }, m_Box.begin).begin);
  return (std::upper_bound(m_Ends.begin(), m_Ends.end(), at) - m_Ends.begin()) % 2 == 1;
}

Patch
PackedMask::SharedWith(const Lattice & scan, const Patch & patch) const
{
  const Box both = Overlap(scan.dimension, m_Box, patch.box);
  if (both.IsEmpty())
  {
    return {};
  }
  Patch shared;
  ForRuns(scan, [&](Index voxel, std::ptrdiff_t length) {
    const std::ptrdiff_t end = std::min(voxel[0] + length, both.end[0]);
    voxel[0] = std::max(voxel[0], both.begin[0]);
    const std::ptrdiff_t at = voxel[0] < end ? patch.Find(voxel) : -1;
    const std::ptrdiff_t limit = at + end - voxel[0];
    if (at >= 0 && (patch.values[at] != 0 || EndOfRun(patch.values.data(), at, limit) < limit))
    {
      if (shared.values.empty())
      {
        shared = Patch(scan, both);
      }
      std::copy(patch.values.data() + at, patch.values.data() + limit, &shared.values[shared.Find(voxel)]);
    }
  });
  return shared.Trimmed();
}
} // namespace varseg::interactive
