// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/Judgement.h"

#include "grid/Message.h"
#include "interactive/loop/Support.h"

namespace varseg::interactive
{
namespace
{
itk::SegmentationPoint
RoundedPoint(itk::SegmentationPoint point, double spacing)
{
  const double unit = std::pow(10.0, std::floor(std::log10(spacing)) - 1.0);
  std::for_each(point.begin(), point.end(), [=](double & value) { value = std::round(value / unit) * unit + 0.0; });
  return point;
}

void
JudgeVolume(const Standing & standing, double volume, double voxel, itk::SegmentationSummary & summary)
{
  const auto last = std::find_if(standing.drawn.rbegin(), standing.drawn.rend(), [](const auto * mark) {
    return mark && mark->kind == MarkKind::VolumeRange;
  });
  if (const auto range = last == standing.drawn.rend() ? itk::SegmentationVolumeRange() : (*last)->range;
      volume < range.minimum - 0.5 * voxel || volume > range.maximum + 0.5 * voxel)
  {
    summary.warnings.push_back(Text("The volume range ",
                                    range.minimum,
                                    " to ",
                                    range.maximum,
                                    " cannot be met with these marks: the object's volume is ",
                                    volume,
                                    ". Check the units."));
  }
}

void
JudgeBoundary(const Film & film, std::size_t frame, const Patch & mask, itk::SegmentationSummary & summary)
{
  const Scan &  scan = film.ContextOf(frame).scans[0];
  const Support support = SupportOf(scan, mask);
  Position      center = support.weakest;
  for (int axis = 0; axis < scan.lattice.dimension; ++axis)
  {
    center[axis] = std::clamp(std::round(center[axis]), 0.0, static_cast<double>(scan.lattice.size[axis] - 1));
  }
  const itk::SegmentationPoint next = film.WholeRasterizer().PointOf(film.Lifted(center, frame));
  summary.figures["support"] = { support.share };
  summary.figures["next_click"] = next;
  if (support.share < 0.5)
  {
    summary.warnings.push_back(Text(support.isFlat ? "The image is constant here, so the boundary"
                                                   : Text("The image shows an edge along only ",
                                                          std::lround(100 * support.share),
                                                          "% of the boundary, so the rest"),
                                    " is a guess. The next click would help most near ",
                                    RoundedPoint(next, scan.lattice.SmallestSpacing()),
                                    "."));
  }
}

/** The first that the step's marks lie in and the object too, or else the first that the object does. */
std::size_t
FrameToJudge(const Film & film, const itk::SegmentationStep & step, const Frames & frames)
{
  std::optional<std::size_t> first;
  for (std::size_t frame = 0; film.IsFollowed() && frame < frames.size(); ++frame)
  {
    if (!frames[frame].IsEmpty() && film.Rasterize(step[0], frame))
    {
      return frame;
    }
    first = first || frames[frame].IsEmpty() ? first : frame;
  }
  return first.value_or(0);
}

void
Judge(const Film & film, const MarkList & marks, Record & record)
{
  const std::int64_t label = record.marks[0].label;
  const Frames       frames = film.FramesOf(record.board.Find(label));
  const std::size_t  frame = FrameToJudge(film, record.marks, frames);
  if (frames[frame].IsEmpty())
  {
    record.summary.warnings.emplace_back(
      "The object is empty. Click inside it, or give a box, a diameter, an outline or a mask.");
    return;
  }
  JudgeVolume(StandingOf(marks, label),
              static_cast<double>(frames[frame].Count()) * film.VoxelVolume(),
              film.VoxelVolume(),
              record.summary);
  JudgeBoundary(film, frame, frames[frame], record.summary);
}

std::vector<double>
FrameVolumesOf(const Film & film, const PackedMask & mask)
{
  std::vector<double> volumes(film.GetBox().GetJob().image.geometry.size.back(), 0.0);
  const std::size_t   first = film.NumberOf(0);
  mask.ForRuns(film.Whole(), [&](const Index & voxel, std::ptrdiff_t length) {
    volumes[first + film.Lowered(voxel).second] += static_cast<double>(length);
  });
  std::for_each(volumes.begin(), volumes.end(), [voxel = film.VoxelVolume()](double & count) { count *= voxel; });
  return volumes;
}
} // namespace

void
Conclude(const Film & film, const MarkList & marks, Record & record)
{
  if (IsDrawn(record.marks))
  {
    Judge(film, marks, record);
  }
  else
  {
    record.alternatives.emplace();
  }
  for (const auto & [label, packed] : record.board.objects)
  {
    record.summary.volumes[label] = static_cast<double>(packed->Count()) * film.GetBox().VoxelVolume();
    if (film.IsFollowed())
    {
      record.summary.figures[Text("frame_volumes_", label)] = FrameVolumesOf(film, *packed);
    }
  }
  record.isPending = false;
}
} // namespace varseg::interactive
