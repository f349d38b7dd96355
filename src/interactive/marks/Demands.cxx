// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Demands.h"

#include "grid/Scalars.h"
#include "interactive/window/Pieces.h"

namespace varseg::interactive
{
namespace
{
/** An outside region on one slice points at a mistake that goes on beyond it. A solid one is all that is to go. */
bool
IsOnOneSlice(const Patch & region)
{
  const Lattice & shape = region.lattice;
  return shape.dimension > 2 && std::count(shape.size.begin(), shape.size.end(), 1) > 0;
}

void
PaintOutOfRange(const Scan & scan, const Confines & confines, Patch & demands)
{
  WithType(scan.scalar, scan.data, [&](const auto * data) {
    demands.lattice.ForRows(0, demands.lattice.Rows(), [&](std::ptrdiff_t offset, const Index & row) {
      const Index    first = Sum(row, demands.box.begin);
      std::ptrdiff_t pixel = std::inner_product(first.begin(), first.end(), scan.stride.begin(), scan.first);
      for (std::ptrdiff_t x = 0; x < demands.lattice.size[0]; ++x, pixel += scan.stride[0])
      {
        if (const auto value = static_cast<double>(data[pixel * scan.channels]);
            value < confines.lowest || value > confines.highest)
        {
          demands.values[offset + x] = Out;
        }
      }
    });
  });
}
} // namespace

Patch
Demands::Within(const Box & box) const
{
  Patch demands = DemandsWithin(m_Scan.lattice, m_Marks, box);
  if (box.IsEmpty())
  {
    return demands;
  }
  if (m_Confines.HasRange())
  {
    PaintOutOfRange(m_Scan, m_Confines, demands);
  }
  for (const auto & [slice, held] : m_Confines.locked)
  {
    demands.Combine(held.Within(m_Scan.lattice, Overlap(m_Scan.lattice.dimension, slice, box)),
                    [](std::uint8_t & own, std::uint8_t isHeld) { own = isHeld != 0 ? In : Out; });
  }
  for (const SharedPatches * others : { &m_Confines.taken, &m_Confines.ceded })
  {
    for (const auto & other : *others)
    {
      demands.Combine(*other,
                      [](std::uint8_t & own, std::uint8_t taken) { own = taken != 0 ? std::uint8_t{ Out } : own; });
    }
  }
  if (m_Scan.allowed)
  {
    const Mask allowed = Crop(m_Scan.lattice, m_Scan.allowed, box);
    std::transform(
      allowed.begin(), allowed.end(), demands.values.begin(), demands.values.begin(), [](auto is, auto own) {
        return is != 0 ? own : std::uint8_t{ Out };
      });
  }
  return demands;
}

Patch
Demands::Unmet(const Patch & mask, Demand demand) const
{
  Box bounds = demand == In ? DemandedBounds(m_Scan.lattice, m_Marks) : mask.box;
  for (const auto & slice : m_Confines.locked)
  {
    bounds.Include(demand == In ? slice.second.box : Box());
  }
  Patch unmet = Where(Within(bounds), demand);
  unmet.Combine(mask, [=](std::uint8_t & own, std::uint8_t inside) { own &= inside != (demand == In); });
  return unmet.Trimmed();
}

Patch
Demands::Obeying(const Patch & mask) const
{
  return Union(m_Scan.lattice, Difference(mask, Unmet(mask, Out)), Unmet(mask, In)).Trimmed();
}

std::pair<Patch, bool>
Demands::NextMistake(const Patch & mask) const
{
  const Patch       missing = Unmet(mask, In);
  const Patch       spilt = Unmet(mask, Out);
  const RasterMarks inForce = InForce(m_Marks);
  for (const RasterMark * mark : inForce)
  {
    const bool adds = mark->kind != MarkKind::Outside;
    if ((adds ? missing : spilt).values.empty())
    {
      continue;
    }
    const Patch drawn = DrawnBy(m_Scan.lattice, *mark);
    const bool  isRegion = !adds && IsOnOneSlice(mark->mask);
    const Patch own = Intersection(isRegion ? mark->mask : drawn, adds ? missing : spilt);
    if (!own.IsEmpty())
    {
      return { FirstPiece(m_Scan.lattice, own), adds };
    }
  }
  // What is left is against an outline or a lasso, or else a box or a solid region, which only cut.
  Patch onSlices(m_Scan.lattice, spilt.box);
  for (const RasterMark * mark : inForce)
  {
    for (const Outline & loop : mark->outlines.empty() ? mark->lassos : mark->outlines)
    {
      Box slice = spilt.box;
      if (const int axis = loop.axis; axis >= 0 && !mark->adds && !slice.IsEmpty())
      {
        slice.begin[axis] = loop.filled.box.begin[axis];
        slice.end[axis] = slice.begin[axis] + 1;
        onSlices.Combine(spilt.Within(m_Scan.lattice, slice),
                         [](std::uint8_t & own, std::uint8_t other) { own = other; });
      }
    }
  }
  for (const Patch * region : Excluded())
  {
    onSlices = Difference(std::move(onSlices), *region);
  }
  for (const SharedPatches * others : { &m_Confines.taken, &m_Confines.ceded })
  {
    for (const auto & other : *others)
    {
      onSlices = Difference(std::move(onSlices), *other);
    }
  }
  const bool adds = missing.Count() > onSlices.Count();
  return { adds ? missing : onSlices.Trimmed(), adds };
}

std::vector<const Patch *>
Demands::Excluded() const
{
  std::vector<const Patch *> excluded;
  for (const RasterMark * mark : InForce(m_Marks))
  {
    if (!mark->mask.values.empty())
    {
      excluded.push_back(&mark->mask);
    }
  }
  return excluded;
}

bool
Demands::ClaimsAnotherObject() const
{
  const Box  bounds = DemandedBounds(m_Scan.lattice, m_Marks);
  const auto isClaimed = [&](const std::shared_ptr<const Patch> & other) {
    const Box box = Overlap(m_Scan.lattice.dimension, other->box, bounds);
    return !box.IsEmpty() && !Intersection(Where(DemandsWithin(m_Scan.lattice, m_Marks, box), In), *other).IsEmpty();
  };
  return std::any_of(m_Confines.taken.begin(), m_Confines.taken.end(), isClaimed);
}
} // namespace varseg::interactive
