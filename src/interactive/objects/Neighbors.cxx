// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Neighbors.h"

#include "interactive/window/Pieces.h"

namespace varseg::interactive
{
namespace
{
using Masks = std::vector<std::shared_ptr<const PackedMask>>;

/** Each in a patch of its own, or all in one where that is smaller. */
std::vector<SharedPatches>
Gathered(const Film & film, const Masks & masks)
{
  constexpr double           costOfAPatch = 1e3; // In voxels.
  const Lattice &            whole = film.Whole();
  std::vector<SharedPatches> frames(film.Count());
  const auto                 add = [&](Patch patch) {
    Frames parts = film.FramesOf(std::move(patch));
    for (std::size_t frame = 0; frame < parts.size(); ++frame)
    {
      if (!parts[frame].values.empty())
      {
        frames[frame].push_back(std::make_shared<Patch>(std::move(parts[frame])));
      }
    }
  };
  Box    bounds;
  double apart = 0.0;
  for (const auto & mask : masks)
  {
    bounds.Include(mask->GetBox());
    apart += static_cast<double>(whole.Cropped(mask->GetBox()).count) + costOfAPatch;
  }
  if (apart <= static_cast<double>(whole.Cropped(bounds).count))
  {
    std::for_each(masks.begin(), masks.end(), [&](const auto & mask) { add(mask->Unpacked(whole)); });
    return frames;
  }
  Patch all(whole, bounds);
  for (const auto & mask : masks)
  {
    mask->ForRuns(
      whole, [&](const Index & first, std::ptrdiff_t length) { std::fill_n(&all.values[all.Find(first)], length, 1); });
  }
  add(std::move(all));
  return frames;
}

/** The objects that hold voxels which they took from these. */
std::set<std::int64_t>
TakersFrom(const Lattice & whole, const Board & board, const std::set<std::int64_t> & lenders)
{
  std::set<std::int64_t> takers;
  for (const Loan & loan : board.loans)
  {
    const Patch lent = lenders.count(loan.lender) > 0 ? loan.voxels->Unpacked(whole) : Patch();
    for (const auto & [label, mask] : board.objects)
    {
      if (!mask->SharedWith(whole, lent).values.empty())
      {
        takers.insert(label);
      }
    }
  }
  return takers;
}

/** Whether nearly all of a piece's surface borders on the mask. */
bool
IsHoleIn(const Lattice & scan, const Patch & mask, const Patch & piece)
{
  double faces = 0.0;
  double shared = 0.0;
  piece.ForEach([&](const Index & voxel) {
    for (int side = 0; side < 2 * scan.dimension; ++side)
    {
      Index next = voxel;
      next[side / 2] += side % 2 == 0 ? -1 : 1;
      faces += scan.Contains(next) && !piece.Holds(next) ? 1.0 : 0.0;
      shared += mask.Holds(next) ? 1.0 : 0.0;
    }
  });
  return faces > 0.0 && shared >= 0.8 * faces;
}

double
SquaredDistanceToAny(const Lattice & scan, const Index & voxel, const std::vector<Index> & others)
{
  double least = std::numeric_limits<double>::infinity();
  std::for_each(others.begin(), others.end(), [&](const Index & other) {
    least = std::min(least, SquaredDistance(scan, voxel, other));
  });
  return least;
}
} // namespace

Neighbors::Neighbors(const Turn & turn, const std::set<std::int64_t> & own, const std::vector<Index> & pointed)
  : m_Turn(turn)
{
  const Lattice &              whole = turn.film.Whole();
  const std::set<std::int64_t> takers = TakersFrom(whole, turn.board, own);
  Masks                        taken;
  Masks                        ceded;
  for (const auto & [label, mask] : turn.board.objects)
  {
    if (own.count(label) > 0 || mask->Count() == 0)
    {
      continue;
    }
    m_Others[label] = mask;
    const bool isTaker = takers.count(label) > 0;
    if ((isTaker || turn.Takes()) &&
        std::any_of(pointed.begin(), pointed.end(), [&, &voxels = *mask](const Index & voxel) {
          return voxels.Holds(whole, voxel);
        }))
    {
      m_Pointed.insert(label);
    }
    if (isTaker && m_Pointed.count(label) == 0)
    {
      ceded.push_back(mask);
    }
    else if (!turn.Takes())
    {
      taken.push_back(mask);
    }
    else
    {
      for (const Box & slice : LockedSlicesOf(turn.film, turn.StandingOf(label)))
      {
        taken.push_back(std::make_shared<PackedMask>(mask->Unpacked(whole).Within(whole, slice).Trimmed()));
      }
    }
  }
  m_Taken = Gathered(turn.film, taken);
  m_Ceded = Gathered(turn.film, ceded);
}

void
Neighbors::Confine(std::size_t frame, Confines & confines) const
{
  confines.taken = m_Taken[frame];
  confines.ceded = m_Ceded[frame];
}

std::vector<Index>
Neighbors::ClicksIn(std::size_t frame) const
{
  const Film &       film = m_Turn.film;
  std::vector<Index> clicks;
  for (const itk::SegmentationMark * mark : m_Turn.Takes() ? m_Turn.marks : MarkList())
  {
    const auto other = m_Others.find(mark->label);
    const bool isClick = (mark->kind == MarkKind::Inside || mark->kind == MarkKind::Point) && !mark->isExact;
    if (const auto raster = isClick && other != m_Others.end() ? film.Rasterize(*mark, frame) : std::nullopt)
    {
      const std::vector<Index> few = FewOf(raster->voxels);
      std::copy_if(few.begin(), few.end(), std::back_inserter(clicks), [&](const Index & voxel) {
        return other->second->Holds(film.Whole(), film.Lifted(voxel, frame));
      });
    }
  }
  return clicks;
}

Patch
Neighbors::Sharing(std::size_t frame, const std::vector<Index> & own, Patch mask) const
{
  const Film &    film = m_Turn.film;
  const Lattice & scan = film.FrameLattice();
  for (const std::int64_t label : m_Turn.Takes() && !own.empty() ? m_Pointed : std::set<std::int64_t>())
  {
    const Patch other = film.FramesOf(m_Others.at(label).get())[frame];
    const Patch taken = Intersection(other, mask);
    if (2 * taken.Count() <= other.Count())
    {
      continue;
    }
    std::vector<Index> clicks = ClicksIn(frame);
    clicks.erase(std::remove_if(clicks.begin(), clicks.end(), [&](const Index & click) { return !other.Holds(click); }),
                 clicks.end());
    if (IsHoleIn(scan, mask, PiecesAt(Difference(other, mask), PatchOf(scan, clicks))))
    {
      taken.ForEach([&](const Index & voxel) {
        mask.values[mask.Find(voxel)] = static_cast<std::uint8_t>(SquaredDistanceToAny(scan, voxel, own) <=
                                                                  SquaredDistanceToAny(scan, voxel, clicks));
      });
      mask = WithoutCrumbs(std::move(mask), PatchOf(scan, own)).Trimmed();
    }
  }
  return mask;
}

Patch
Neighbors::Sparing(Patch mask) const
{
  for (const auto & [label, other] : m_Others)
  {
    if (m_Turn.Takes() && m_Pointed.count(label) == 0)
    {
      const Patch shared = other->SharedWith(m_Turn.film.Whole(), mask);
      if (2 * shared.Count() > other->Count())
      {
        mask = Difference(std::move(mask), shared);
      }
    }
  }
  return mask;
}

double
SquaredDistance(const Lattice & scan, const Index & first, const Index & second)
{
  double squared = 0.0;
  for (int axis = 0; axis < scan.dimension; ++axis)
  {
    const double along = static_cast<double>(first[axis] - second[axis]) * scan.spacing[axis];
    squared += along * along;
  }
  return squared;
}

std::vector<Index>
NearestTo(const Lattice & scan, const Index & voxel, std::vector<Index> voxels)
{
  voxels.erase(std::remove(voxels.begin(), voxels.end(), voxel), voxels.end());
  // As many as touch a ball in a close packing.
  const std::size_t few = std::min<std::size_t>(voxels.size(), scan.dimension == 2 ? 6 : 12);
  std::partial_sort(voxels.begin(),
                    voxels.begin() + static_cast<std::ptrdiff_t>(few),
                    voxels.end(),
                    [&](const Index & a, const Index & b) {
                      return std::pair(SquaredDistance(scan, a, voxel), a) <
                             std::pair(SquaredDistance(scan, b, voxel), b);
                    });
  voxels.resize(few);
  return voxels;
}
} // namespace varseg::interactive
