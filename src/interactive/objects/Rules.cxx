// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Rules.h"

#include "grid/Message.h"

namespace varseg::interactive
{
namespace
{
/** Stretches of the image's buffer that later strokes have painted. */
class Coverage
{
public:
  /** False if they were all covered already. */
  bool
  Add(const std::vector<std::int64_t> & runs)
  {
    bool isNew = false;
    for (std::size_t run = 0; run < runs.size(); run += 2)
    {
      std::int64_t begin = runs[run];
      std::int64_t end = begin + runs[run + 1];
      auto         next = m_Begins.lower_bound(begin);
      isNew = isNew || next == m_Begins.end() || next->second > begin || next->first < end;
      for (; next != m_Begins.end() && next->second <= end; next = m_Begins.erase(next))
      {
        begin = std::min(begin, next->second);
        end = std::max(end, next->first);
      }
      m_Begins.emplace(end, begin);
    }
    return isNew;
  }

private:
  /** Under their ends. */
  std::map<std::int64_t, std::int64_t> m_Begins;
};

bool
IsOnlyPainted(const itk::SegmentationMark & mark)
{
  return (mark.kind == MarkKind::Inside || mark.kind == MarkKind::Outside) && mark.points.empty();
}

RasterMark
EarlierMask()
{
  return { MarkKind::Mask, {}, {}, true };
}
} // namespace

Drawing::Drawing(const Film & film, const Standing & standing, std::size_t frame, std::size_t fresh)
{
  const double budget = 3e8 + 8.0 * static_cast<double>(film.FrameLattice().count);
  double       bytes = 0.0;
  Coverage     painted;
  bool         isEnded = false;
  // From the newest back, so that no mark is put on the lattice which a later one has made void.
  for (std::size_t age = 0; age < standing.drawn.size(); ++age)
  {
    const itk::SegmentationMark * mark = standing.drawn[standing.drawn.size() - 1 - age];
    const bool                    isRange = mark && mark->kind == MarkKind::VolumeRange;
    if ((isEnded && !isRange) || (mark && IsOnlyPainted(*mark) && !painted.Add(mark->runs)))
    {
      continue;
    }
    film.GetBox().GetWorkers().CheckAbort();
    const bool isPast = !mark || (mark->kind == MarkKind::Mask && age >= fresh && !film.IsFollowed());
    if (auto raster = isPast ? EarlierMask() : film.Rasterize(*mark, frame))
    {
      isEnded = isEnded || raster->kind == MarkKind::Mask;
      m_Fresh += age < fresh ? 1 : 0;
      bytes += BytesOf(m_Rasters.emplace_front(std::move(*raster)));
    }
    if (bytes > budget)
    {
      Fail("The marks of label ",
           mark ? mark->label : 0,
           " cover the image many times over, and would take over ",
           std::round(budget / 1e6),
           " MB. Give the object as one mask, which ends its earlier marks.");
    }
  }
  std::transform(
    m_Rasters.begin(), m_Rasters.end(), std::back_inserter(m_Marks), [](const RasterMark & raster) { return &raster; });
}

void
Drawing::AddOutside(std::vector<Index> voxels)
{
  if (const std::size_t inForce = InForce(m_Marks).size(); !voxels.empty() && inForce >= m_Fresh)
  {
    m_Rasters.push_back({ MarkKind::Outside, std::move(voxels) });
    m_Marks.insert(m_Marks.end() - static_cast<std::ptrdiff_t>(inForce), &m_Rasters.back());
  }
}

Box
SliceOf(const Film & film, const itk::SegmentationMark & lock)
{
  const Lattice & whole = film.Whole();
  const auto      axes = static_cast<int>(film.GetBox().GetJob().image.geometry.size.size());
  const Index     voxel = film.WholeRasterizer().IndexAt(lock.points[0], "locked slice's point");
  if (lock.sliceAxis >= axes)
  {
    Fail("The locked slice's axis is ", lock.sliceAxis, ", but the image has ", axes, ". Count them from 0.");
  }
  // A picture has no third axis, and is the slice itself.
  const int across = lock.sliceAxis < 0 ? 2 : lock.sliceAxis;
  Box       slice = whole.Whole();
  for (int axis = 0; axis < whole.dimension; ++axis)
  {
    if (film.GetBox().ImageAxis(axis) == across || axis == film.FrameLattice().dimension)
    {
      slice.begin[axis] = voxel[axis];
      slice.end[axis] = voxel[axis] + 1;
    }
  }
  return Overlap(whole.dimension, slice, whole.Whole());
}

std::vector<Box>
LockedSlicesOf(const Film & film, const Standing & standing)
{
  std::vector<Box> slices;
  for (const itk::SegmentationMark * lock : standing.locks)
  {
    const Box slice = SliceOf(film, *lock);
    slices.erase(std::remove_if(slices.begin(), slices.end(), [&](const Box & other) { return slice.Holds(other); }),
                 slices.end());
    slices.insert(slices.end(), lock->kind == MarkKind::Lock && !slice.IsEmpty() ? 1 : 0, slice);
  }
  return slices;
}

Confines
OwnConfines(const Film & film, const Standing & standing, std::size_t frame, const Patch & mask)
{
  Confines confines{ {}, {}, {}, standing.lowest, standing.highest };
  for (const Box & whole : LockedSlicesOf(film, standing))
  {
    if (const Box slice = film.PartOf(whole, frame); !slice.IsEmpty())
    {
      const Lattice & scan = film.FrameLattice();
      confines.locked.emplace_back(slice, mask.Within(scan, Overlap(scan.dimension, slice, mask.box)).Trimmed());
    }
  }
  return confines;
}

Patch
Confined(const Scan & scan, const Confines & confines, const Patch & mask)
{
  const RasterMarks none;
  return Demands(scan, none, confines).Obeying(mask);
}
} // namespace varseg::interactive
