// SPDX-License-Identifier: Apache-2.0
#include "grid/Masks.h"

#include <cstring>
#include <numeric>

namespace varseg
{
namespace
{
/** A stretch of equal, non-zero values in a row. */
struct Run
{
  std::ptrdiff_t begin;
  std::ptrdiff_t end;
};

/** Runs, and for each the first run of its connected piece. */
struct JoinedRuns
{
  std::vector<Run>         runs;
  std::vector<std::size_t> parent;

  std::size_t
  Root(std::size_t run)
  {
    while (parent[run] != run)
    {
      run = parent[run] = parent[parent[run]];
    }
    return run;
  }

  /** Joins the runs [a, aEnd) of a row with those that they touch among [b, bEnd), which lie `shift` earlier. */
  void
  JoinRows(std::size_t          a,
           std::size_t          aEnd,
           std::size_t          b,
           std::size_t          bEnd,
           std::ptrdiff_t       shift,
           const std::uint8_t * values)
  {
    while (a < aEnd && b < bEnd)
    {
      if (runs[a].begin < runs[b].end + shift && runs[b].begin + shift < runs[a].end &&
          values[runs[a].begin] == values[runs[b].begin])
      {
        const std::size_t first = Root(a);
        const std::size_t second = Root(b);
        parent[std::max(first, second)] = std::min(first, second);
      }
      ++(runs[a].end < runs[b].end + shift ? a : b);
    }
  }
};

JoinedRuns
JoinRuns(const Workers & workers, const Lattice & lattice, const std::uint8_t * values)
{
  JoinedRuns               joined;
  std::vector<std::size_t> rowStart{ 0 };
  const std::ptrdiff_t     length = lattice.size[0];
  lattice.ForRows(0, lattice.Rows(), [&](std::ptrdiff_t offset, const Index & index) {
    workers.CheckAbort();
    for (std::ptrdiff_t begin = offset; begin < offset + length;)
    {
      const std::ptrdiff_t end = EndOfRun(values, begin, offset + length);
      if (values[begin] != 0)
      {
        joined.parent.push_back(joined.runs.size());
        joined.runs.push_back({ begin, end });
      }
      begin = end;
    }
    const std::size_t row = rowStart.size() - 1;
    rowStart.push_back(joined.runs.size());
    for (int axis = 1; axis < lattice.dimension && rowStart[row] < rowStart[row + 1]; ++axis)
    {
      if (index[axis] > 0)
      {
        const std::size_t other = row - lattice.stride[axis] / length;
        joined.JoinRows(
          rowStart[row], rowStart[row + 1], rowStart[other], rowStart[other + 1], lattice.stride[axis], values);
      }
    }
  });
  return joined;
}
} // namespace

std::ptrdiff_t
EndOfRun(const std::uint8_t * values, std::ptrdiff_t begin, std::ptrdiff_t limit)
{
  const std::uint8_t  value = values[begin];
  const std::uint64_t eightOfThem = value * std::uint64_t{ 0x0101010101010101 };
  std::ptrdiff_t      end = begin + 1;
  while (end + 8 <= limit && std::memcmp(values + end, &eightOfThem, 8) == 0)
  {
    end += 8;
  }
  while (end < limit && values[end] == value)
  {
    ++end;
  }
  return end;
}

std::ptrdiff_t
CountEqual(const Mask & values, std::uint8_t value)
{
  return CountEqual(Workers(), values, value);
}

std::ptrdiff_t
CountEqual(const Workers & workers, const Mask & values, std::uint8_t value)
{
  // Counting in bytes lets the compiler use full vectors.
  constexpr std::ptrdiff_t chunk = 240;
  const auto               countBlock = [value, first = values.data()](std::ptrdiff_t begin, std::ptrdiff_t last) {
    std::ptrdiff_t count = 0;
    for (; begin < last; begin += chunk)
    {
      std::uint8_t part = 0;
      for (std::ptrdiff_t i = begin, end = std::min(begin + chunk, last); i < end; ++i)
      {
        part += static_cast<std::uint8_t>(first[i] == value);
      }
      count += part;
    }
    return static_cast<double>(count);
  };
  return static_cast<std::ptrdiff_t>(workers.Sum(static_cast<std::ptrdiff_t>(values.size()), 1024 * chunk, countBlock));
}

std::ptrdiff_t
CountOf(const Mask & mask)
{
  return static_cast<std::ptrdiff_t>(mask.size()) - CountEqual(mask, 0);
}

Box
BoundsOfRow(const Lattice & lattice, const Index & index, const std::uint8_t * row)
{
  Box box{ index, index };
  box.end[0] = lattice.size[0];
  box.begin[0] = row[0] != 0 ? 0 : EndOfRun(row, 0, box.end[0]);
  while (!box.IsEmpty() && row[box.end[0] - 1] == 0)
  {
    --box.end[0];
  }
  for (int axis = 1; axis < lattice.dimension; ++axis)
  {
    ++box.end[axis];
  }
  return box;
}

Box
BoundsOf(const Workers & workers, const Lattice & lattice, const std::uint8_t * mask)
{
  return workers.ReduceRows(
    lattice,
    Box(),
    [&](Box & box, std::ptrdiff_t offset, const Index & index) {
      box.Include(BoundsOfRow(lattice, index, mask + offset));
    },
    std::mem_fn(&Box::Include));
}

Components
FindComponents(const Workers & workers, const Lattice & lattice, const std::uint8_t * values)
{
  JoinedRuns joined = JoinRuns(workers, lattice, values);
  Components components{ Zeros<std::int32_t>(lattice.count) };
  for (std::size_t run = 0; run < joined.runs.size(); ++run)
  {
    const std::size_t  root = joined.Root(run);
    const std::int32_t id = root == run ? ++components.count : components.ids[joined.runs[root].begin];
    std::fill(components.ids.begin() + joined.runs[run].begin, components.ids.begin() + joined.runs[run].end, id);
  }
  return components;
}

void
KeepAnchored(const Workers & workers, const Lattice & lattice, const std::uint8_t * anchors, std::uint8_t * mask)
{
  JoinedRuns joined = JoinRuns(workers, lattice, mask);
  Mask       anchored(joined.runs.size(), 0);
  for (std::size_t run = 0; run < joined.runs.size(); ++run)
  {
    const auto [begin, end] = joined.runs[run];
    if (anchors[begin] != 0 || EndOfRun(anchors, begin, end) < end)
    {
      anchored[joined.Root(run)] = 1;
    }
  }
  for (std::size_t run = 0; run < joined.runs.size(); ++run)
  {
    if (anchored[joined.Root(run)] == 0)
    {
      std::fill(mask + joined.runs[run].begin, mask + joined.runs[run].end, 0);
    }
  }
}

void
KeepLarge(const Workers & workers, const Lattice & lattice, double share, std::uint8_t * mask)
{
  JoinedRuns                  joined = JoinRuns(workers, lattice, mask);
  std::vector<std::ptrdiff_t> sizes(joined.runs.size() + 1, 0);
  for (std::size_t run = 0; run < joined.runs.size(); ++run)
  {
    sizes[joined.Root(run)] += joined.runs[run].end - joined.runs[run].begin;
  }
  const double least = share * static_cast<double>(*std::max_element(sizes.begin(), sizes.end()));
  for (std::size_t run = 0; run < joined.runs.size(); ++run)
  {
    if (static_cast<double>(sizes[joined.Root(run)]) < least)
    {
      std::fill(mask + joined.runs[run].begin, mask + joined.runs[run].end, 0);
    }
  }
}
} // namespace varseg
