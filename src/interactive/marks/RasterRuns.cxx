// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Rasterizer.h"

#include "grid/Message.h"

namespace varseg::interactive
{
namespace
{
std::vector<Run>
Disjoint(std::vector<Run> runs)
{
  std::sort(runs.begin(), runs.end(), [](const Run & a, const Run & b) { return a.offset < b.offset; });
  std::vector<Run> disjoint;
  for (const Run & run : runs)
  {
    if (!disjoint.empty() && run.offset < disjoint.back().offset + disjoint.back().length)
    {
      disjoint.back().length = std::max(disjoint.back().length, run.offset + run.length - disjoint.back().offset);
    }
    else
    {
      disjoint.push_back(run);
    }
  }
  return disjoint;
}
} // namespace

void
Rasterizer::RequireRuns(const std::vector<std::int64_t> & runs, const std::string & owner) const
{
  const auto count = static_cast<std::int64_t>(VoxelCount(m_Geometry));
  if (runs.size() % 2 != 0)
  {
    Fail(owner, "'s runs are ", runs.size(), " numbers. Give pairs of an offset and a length.");
  }
  for (std::size_t run = 0; run < runs.size(); run += 2)
  {
    const std::int64_t first = runs[run];
    const std::int64_t length = runs[run + 1];
    if (first < 0 || length < 0 || first > count || length > count - first)
    {
      Fail(
        owner, "'s run of ", length, " voxels from ", first, " passes the image's ", count, ". Make it on this image.");
    }
  }
}

void
Rasterizer::AddRow(std::int64_t first, std::int64_t length, std::vector<Run> & rows) const
{
  const auto         width = static_cast<std::int64_t>(m_Geometry.size[0]);
  const std::int64_t from = std::max(first % width, m_First[0]);
  const std::int64_t voxels = std::min(first % width + length, m_First[0] + m_Size[0]) - from;
  // The lattice has the image's axes in their order, but for some of size 1.
  std::ptrdiff_t offset = from - m_First[0];
  std::int64_t   rest = first / width;
  std::int64_t   stride = m_Size[0];
  for (std::size_t axis = 1; axis < m_Size.size(); stride *= m_Size[axis++])
  {
    const auto         size = static_cast<std::int64_t>(m_Geometry.size[axis]);
    const std::int64_t index = rest % size - m_First[axis];
    if (index < 0 || index >= m_Size[axis])
    {
      return;
    }
    offset += index * stride;
    rest /= size;
  }
  const std::uint8_t * allowed = m_Box.GetMask();
  for (const std::ptrdiff_t limit = offset + voxels; offset < limit;)
  {
    const std::ptrdiff_t end = allowed ? EndOfRun(allowed, offset, limit) : limit;
    if (m_Box.IsInside(offset))
    {
      rows.push_back({ offset, end - offset });
    }
    offset = end;
  }
}

std::vector<Run>
Rasterizer::RowsOf(const std::vector<std::int64_t> & runs, const std::string & owner) const
{
  RequireRuns(runs, owner);
  std::vector<Run> given;
  for (std::size_t run = 0; run < runs.size(); run += 2)
  {
    given.push_back({ runs[run], runs[run + 1] });
  }
  const auto       width = static_cast<std::ptrdiff_t>(m_Geometry.size[0]);
  std::vector<Run> rows;
  for (const auto & [first, length] : Disjoint(std::move(given)))
  {
    for (std::ptrdiff_t at = first, end = 0; at < first + length; at = end)
    {
      end = std::min(first + length, at - at % width + width);
      AddRow(at, end - at, rows);
    }
  }
  return rows;
}

Patch
Rasterizer::PatchOfRuns(const std::vector<std::int64_t> & runs, const std::string & owner) const
{
  return PatchOf(m_Lattice, RowsOf(runs, owner));
}

std::int64_t
Rasterizer::AddPainted(const std::vector<std::int64_t> & runs, RasterMark & raster) const
{
  constexpr std::ptrdiff_t mostListed = 4096;
  std::vector<Run>         rows = RowsOf(runs, "A mark");
  std::ptrdiff_t           count = 0;
  std::for_each(rows.begin(), rows.end(), [&](const Run & row) { count += row.length; });
  const std::ptrdiff_t listed = std::min(count, mostListed);
  std::ptrdiff_t       passed = 0;
  std::ptrdiff_t       taken = 0;
  for (const Run & row : rows)
  {
    for (; taken < listed; ++taken)
    {
      // One from each equal share, at a place that varies so that the sample falls in step with no row.
      const std::ptrdiff_t place = taken * count / listed + taken * 7919 % (count / listed);
      if (place >= passed + row.length)
      {
        break;
      }
      raster.voxels.push_back(m_Lattice.IndexOf(row.offset + place - passed));
    }
    passed += row.length;
  }
  raster.painted = listed < count ? std::move(rows) : std::vector<Run>();
  return count;
}
} // namespace varseg::interactive
