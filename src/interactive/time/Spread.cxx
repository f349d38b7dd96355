// SPDX-License-Identifier: Apache-2.0
#include "interactive/time/Spread.h"

#include "grid/Distance.h"
#include "interactive/time/Motion.h"
#include "interactive/window/Pieces.h"

namespace varseg::interactive
{
namespace
{
/** With room for the voxels by which two carried surfaces may differ. */
Patch
Widened(const Workers & workers, const Lattice & scan, const Patch & patch)
{
  if (patch.IsEmpty())
  {
    return {};
  }
  const auto  room = static_cast<float>(2.0 * scan.SmallestSpacing());
  Patch       wide = patch.Within(scan, scan.Grown(patch.box, room));
  const Field distance = SignedDistance(workers, wide.lattice, wide.values.data(), 2.0F * room);
  std::transform(distance.begin(), distance.end(), wide.values.begin(), [=](float own) { return own <= room; });
  return wide;
}

/** What an edit did to an object in one frame. */
struct FrameEdit
{
  const Patch & result;
  Patch         added;
  Patch         removed;

  /** The same edit of the mask in the frame that the motion has reached. */
  Patch
  Of(const Patch & mask, const Motion & motion, const Workers & workers, const Lattice & scan) const
  {
    Patch carried = motion.Carried(result);
    if (mask.IsEmpty() || result.IsEmpty())
    {
      return carried;
    }
    const Patch gained = Intersection(carried, Widened(workers, scan, motion.Carried(added)));
    const Patch cut = Difference(Intersection(mask, Widened(workers, scan, motion.Carried(removed))), carried);
    return Union(scan, cut.IsEmpty() ? mask : WithoutSevered(scan, mask, cut, carried), gained).Trimmed();
  }
};

/** How many frames on that side are nearer to the marked one than to the next. The earlier wins a tie. */
std::ptrdiff_t
ReachOf(const std::vector<bool> & isMarked, std::ptrdiff_t frame, std::ptrdiff_t direction)
{
  std::ptrdiff_t gap = 0;
  for (frame += direction; frame >= 0 && frame < static_cast<std::ptrdiff_t>(isMarked.size());
       frame += direction, ++gap)
  {
    if (isMarked[frame])
    {
      return (gap + (direction > 0 ? 1 : 0)) / 2;
    }
  }
  return gap;
}
} // namespace

std::vector<std::size_t>
Spread(const Film &              film,
       const Workers &           workers,
       const std::vector<bool> & isMarked,
       const Frames &            before,
       Frames &                  after,
       const Admission &         admit)
{
  const Lattice &          scan = film.FrameLattice();
  std::vector<std::size_t> lost;
  for (std::ptrdiff_t marked = 0; film.IsFollowed() && marked < static_cast<std::ptrdiff_t>(film.Count()); ++marked)
  {
    if (!isMarked[marked])
    {
      continue;
    }
    const FrameEdit change{ after[marked],
                            Difference(after[marked], before[marked]).Trimmed(),
                            Difference(before[marked], after[marked]).Trimmed() };
    if (change.added.IsEmpty() && change.removed.IsEmpty())
    {
      continue;
    }
    for (const std::ptrdiff_t direction : { -1, 1 })
    {
      Motion motion(workers, film.ContextOf(marked).scans[0], Union(scan, before[marked], after[marked]));
      for (std::ptrdiff_t step = 1, reach = ReachOf(isMarked, marked, direction); step <= reach; ++step)
      {
        const auto frame = static_cast<std::size_t>(marked + step * direction);
        const bool isFound = motion.MoveTo(film.ContextOf(frame).scans[0]) >= leastLikeness;
        auto       admitted = admit(frame, change.Of(before[frame], motion, workers, scan));
        if (!admitted)
        {
          break;
        }
        after[frame] = std::move(*admitted);
        lost.insert(lost.end(), isFound ? 0 : 1, frame);
      }
    }
  }
  std::sort(lost.begin(), lost.end());
  return lost;
}
} // namespace varseg::interactive
