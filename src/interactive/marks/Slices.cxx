// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Slices.h"

namespace varseg::interactive
{
namespace
{
/** For each slice across an axis: its voxels, and those with no neighbour in the next slices. */
struct Tally
{
  std::vector<std::ptrdiff_t> all;
  std::vector<std::ptrdiff_t> thin;
};

Tally
TallyAcross(const Patch & filled, int axis)
{
  const std::vector<std::ptrdiff_t> zero(filled.lattice.size[axis], 0);
  Tally                             tally{ zero, zero };
  filled.ForEach([&](const Index & voxel) {
    Index before = voxel;
    Index after = voxel;
    --before[axis];
    ++after[axis];
    ++tally.all[voxel[axis] - filled.box.begin[axis]];
    tally.thin[voxel[axis] - filled.box.begin[axis]] += static_cast<int>(!filled.Holds(before) && !filled.Holds(after));
  });
  return tally;
}

Outline
SliceAt(const Lattice & scan, const Patch & filled, int axis, std::ptrdiff_t slice)
{
  Box box = filled.box;
  box.begin[axis] += slice;
  box.end[axis] = box.begin[axis] + 1;
  const Patch part = filled.Within(scan, box);
  return { axis, part.IsEmpty() ? part : part.Trimmed() };
}
} // namespace

std::vector<Outline>
SlicesOf(const Lattice & scan, const Patch & filled, int axis)
{
  std::vector<Outline> outlines;
  // The main axis is the one with the fewest slices; where that does not tell, the one with the thickest.
  std::vector<Tally>        tallies;
  std::pair<double, double> best{ -1e300, 0.0 };
  const bool                isFound = axis < 0;
  for (int each = 0; each < scan.dimension; ++each)
  {
    const std::vector<std::ptrdiff_t> & all = tallies.emplace_back(TallyAcross(filled, each)).all;
    const std::pair<double, double>     score{ std::count(all.begin(), all.end(), 0) - filled.lattice.size[each],
                                           scan.spacing[each] };
    if (isFound && score >= best)
    {
      best = score;
      axis = each;
    }
  }
  // A sheet that is one voxel thick is an outline across that axis, unless it is a line within another outline.
  Patch left = filled;
  for (int each = 0; each < scan.dimension && isFound; ++each)
  {
    for (std::ptrdiff_t slice = 0; slice < filled.lattice.size[each]; ++slice)
    {
      Outline    sheet = SliceAt(scan, filled, each, slice);
      const auto wide = std::count_if(
        sheet.filled.lattice.size.begin(), sheet.filled.lattice.size.end(), [](auto size) { return size > 2; });
      if (2 * tallies[each].thin[slice] > tallies[each].all[slice] && wide == scan.dimension - 1)
      {
        left = Difference(std::move(left), sheet.filled);
        outlines.push_back(std::move(sheet));
      }
    }
  }
  for (std::ptrdiff_t slice = 0; slice < filled.lattice.size[axis]; ++slice)
  {
    if (!SliceAt(scan, left, axis, slice).filled.IsEmpty())
    {
      outlines.push_back(SliceAt(scan, filled, axis, slice));
    }
  }
  return outlines;
}
} // namespace varseg::interactive
