// SPDX-License-Identifier: Apache-2.0
#include "grid/Message.h"
#include "io/formats/dicom/Series.h"

#include <algorithm>
#include <numeric>

namespace varseg
{
namespace
{
constexpr double samePosition = 1e-4;

void
SortByHeight(DicomFrames & frames)
{
  std::stable_sort(
    frames.begin(), frames.end(), [normal = frames[0].Normal()](const DicomFrame & a, const DicomFrame & b) {
      return Inner(*a.position, normal) < Inner(*b.position, normal);
    });
}

/** Of the first `count` frames. */
std::vector<double>
GapsOf(const DicomFrames & frames, std::size_t count)
{
  std::vector<double> gaps;
  for (std::size_t slice = 1; slice < count; ++slice)
  {
    gaps.push_back(Inner(*frames[slice].position - *frames[slice - 1].position, frames[0].Normal()));
  }
  return gaps;
}

bool
HasDistinctPositions(const DicomFrames & frames, std::size_t count)
{
  const std::vector<double> gaps = GapsOf(frames, count);
  return std::all_of(gaps.begin(), gaps.end(), [](double gap) { return gap >= samePosition; });
}

/** Whether the frames are whole volumes of that many slices, one after the other. */
bool
AreVolumes(const DicomFrames & frames, std::size_t slices)
{
  bool fits = slices < frames.size() && frames.size() % slices == 0 && HasDistinctPositions(frames, slices);
  for (std::size_t place = slices; fits && place < frames.size(); ++place)
  {
    fits = Length(*frames[place].position - *frames[place % slices].position) < 0.01;
  }
  return fits;
}

/** By one of the repeats, which each volume has to share. Returns the slices of a volume, or 0 if that does not work.
 */
std::size_t
SortByRepeat(DicomFrames & frames, std::size_t kind)
{
  const auto key = [kind](const DicomFrame & frame) { return kind < frame.repeats.size() ? frame.repeats[kind] : 0.0; };
  DicomFrames sorted = frames;
  std::stable_sort(sorted.begin(), sorted.end(), [&](const auto & a, const auto & b) { return key(a) < key(b); });
  const std::size_t slices =
    std::count_if(sorted.begin(), sorted.end(), [&](const auto & frame) { return key(frame) == key(sorted[0]); });
  bool fits = AreVolumes(sorted, slices);
  for (std::size_t place = slices; fits && place < sorted.size(); ++place)
  {
    fits =
      key(sorted[place]) == key(sorted[place - place % slices]) && key(sorted[place]) != key(sorted[place - slices]);
  }
  if (fits)
  {
    frames = sorted;
  }
  return fits ? slices : 0;
}

/** The same by each frame's rank among those at its position. Frames that nothing tells apart are copies. */
std::size_t
SortByRank(DicomFrames & frames)
{
  const auto key = [](const DicomFrame & frame) {
    return std::tie(frame.instance, frame.repeats, frame.file->imageType);
  };
  const std::vector<double> gaps = GapsOf(frames, frames.size());
  const std::size_t         volumes =
    1 + std::find_if(gaps.begin(), gaps.end(), [](double gap) { return gap >= samePosition; }) - gaps.begin();
  const std::size_t slices = frames.size() / volumes;
  DicomFrames       sorted(slices * volumes);
  for (std::size_t slice = 0; slice < slices; ++slice)
  {
    DicomFrames here(frames.data() + slice * volumes, frames.data() + (slice + 1) * volumes);
    std::sort(here.begin(), here.end(), [&](const auto & a, const auto & b) { return key(a) < key(b); });
    for (std::size_t rank = 0; rank < volumes; ++rank)
    {
      if (rank > 0 && key(here[rank]) == key(here[rank - 1]))
      {
        return 0;
      }
      sorted[rank * slices + slice] = here[rank];
    }
  }
  if (sorted.size() != frames.size() || !AreVolumes(sorted, slices))
  {
    return 0;
  }
  frames = sorted;
  return slices;
}

/** Sorts frames that are in order of height into whole volumes, and returns the slices of one. */
std::size_t
SortIntoVolumes(DicomFrames & frames)
{
  std::size_t slices = HasDistinctPositions(frames, frames.size()) ? frames.size() : 0;
  for (std::size_t kind = 0; slices == 0 && kind < frames[0].repeats.size(); ++kind)
  {
    slices = SortByRepeat(frames, kind);
  }
  slices = slices > 0 ? slices : SortByRank(frames);
  if (slices == 0)
  {
    throw Advice("several of its slices lie at one position, as copies do, and no time point, echo or instance number "
                 "sorts them into whole volumes. Put one volume's files in a folder");
  }
  return slices;
}

/** Of the first `count` frames, above the lowest. */
std::vector<double>
HeightsOf(const DicomFrames & frames, std::size_t count)
{
  std::vector<double>       heights{ 0.0 };
  const std::vector<double> gaps = GapsOf(frames, count);
  std::partial_sum(gaps.begin(), gaps.end(), std::back_inserter(heights));
  return heights;
}

/** One slice for each frame if that moves none by over a quarter of a step; else as many as the narrowest gap needs. */
std::size_t
CountEvenSlices(const std::vector<double> & heights)
{
  constexpr double mostGrowth = 16.0;
  const auto       gaps = static_cast<double>(heights.size() - 1);
  double           narrowest = heights.back();
  bool             isEven = true;
  for (std::size_t slice = 1; slice < heights.size(); ++slice)
  {
    narrowest = std::min(narrowest, heights[slice] - heights[slice - 1]);
    isEven = isEven && !(std::abs(heights[slice] / heights.back() * gaps - static_cast<double>(slice)) > 0.25);
  }
  // Rounded positions make the narrowest gap too narrow, so its like are averaged.
  double sum = 0.0;
  double count = 0.0;
  for (std::size_t slice = 1; slice < heights.size(); ++slice)
  {
    const double gap = heights[slice] - heights[slice - 1];
    sum += gap < 1.25 * narrowest ? gap : 0.0;
    count += gap < 1.25 * narrowest ? 1.0 : 0.0;
  }
  return isEven ? heights.size()
                : 1 + static_cast<std::size_t>(
                        std::clamp(std::round(heights.back() * count / sum), gaps + 1, mostGrowth * gaps));
}

/** As Stack::sources has them. */
std::vector<double>
EvenSources(const std::vector<double> & heights)
{
  std::vector<double> sources(CountEvenSlices(heights));
  std::iota(sources.begin(), sources.end(), 0.0);
  for (std::size_t slice = 0, below = 0; sources.size() > heights.size() && slice < sources.size(); ++slice)
  {
    const double height = heights.back() * static_cast<double>(slice) / static_cast<double>(sources.size() - 1);
    while (below + 2 < heights.size() && heights[below + 1] <= height)
    {
      ++below;
    }
    const double share = (height - heights[below]) / (heights[below + 1] - heights[below]);
    sources[slice] = static_cast<double>(below) + std::clamp(std::round(1000 * share) / 1000, 0.0, 1.0);
  }
  return sources;
}

/** From one slice to the next. A tilted gantry shifts each slice within its plane, which shears the grid. */
Vector3
StepOf(const DicomFrames & frames, std::size_t slices, std::size_t evenSlices, const Reading & reading)
{
  const Vector3 normal = frames[0].Normal();
  const Vector3 whole = *frames[slices - 1].position - *frames[0].position;
  const Vector3 straight = Inner(whole, normal) * normal;
  const double  pixel = Length(frames[0].Placement({}).steps[0]);
  const bool    isSheared = Length(whole - straight) > 0.1 * pixel;
  const Vector3 step = 1.0 / static_cast<double>(evenSlices - 1) * (isSheared ? whole : straight);

  const std::vector<double> gaps = GapsOf(frames, slices);
  const auto [narrowest, widest] = std::minmax_element(gaps.begin(), gaps.end());
  double drift = 0.0;
  for (std::size_t slice = 0; slice < slices; ++slice)
  {
    const Vector3 way = *frames[slice].position - *frames[0].position;
    drift = std::max(drift, Length(way - Inner(way, normal) / Inner(step, normal) * step));
  }
  if (evenSlices > slices || *widest - *narrowest > 0.05 * Inner(step, normal))
  {
    reading.remarks.warnings.push_back(
      Text("The slices of ",
           reading.path,
           " have uneven gaps, from ",
           *narrowest,
           " to ",
           *widest,
           " mm, and were ",
           evenSlices > slices ? Text("interpolated to ", evenSlices, " even slices") : "taken as even",
           ". Check for missing files."));
  }
  if (drift > 0.5 * pixel)
  {
    reading.remarks.warnings.push_back(Text("The slices of ",
                                            reading.path,
                                            " are shifted against each other by up to ",
                                            drift,
                                            " mm, and were stacked in line. Resample them for true positions."));
  }
  if (isSheared)
  {
    reading.remarks.notices.push_back("The slices of " + reading.path +
                                      " are sheared, as by a gantry tilt, and the grid follows them.");
  }
  return step;
}

/** For one slice, or for slices without positions. */
Vector3
StatedStep(const DicomFrames & frames, const Reading & reading)
{
  const DicomFrame & first = frames[0];
  const bool         isAlone = frames.size() == 1 || first.position;
  const double       stated = (isAlone && first.thickness > 0.0) || first.gap == 0.0 ? first.thickness : first.gap;
  if (!isAlone)
  {
    reading.remarks.warnings.push_back(Text("The frames of ",
                                            reading.path,
                                            " have no positions, and were stacked in their order, ",
                                            stated > 0.0 ? stated : 1.0,
                                            " mm apart."));
  }
  return (stated > 0.0 ? stated : 1.0) * first.Normal();
}

void
SortByNumber(DicomFrames & frames)
{
  const auto rank = [](const DicomFrame & frame) { return std::pair(frame.instance, frame.number); };
  std::sort(frames.begin(), frames.end(), [&](const auto & a, const auto & b) { return rank(a) < rank(b); });
  if (std::adjacent_find(frames.begin(), frames.end(), [&](const auto & a, const auto & b) {
        return rank(a) == rank(b);
      }) != frames.end())
  {
    throw Advice("its slices have neither positions nor distinct numbers to be ordered by. Export them again");
  }
}
} // namespace

Stack
StackFrames(DicomFrames & frames, const Reading & reading)
{
  const std::size_t placed =
    std::count_if(frames.begin(), frames.end(), [](const DicomFrame & frame) { return frame.position.has_value(); });
  if (placed > 0 && placed < frames.size())
  {
    Fail(frames.size() - placed, " of its ", frames.size(), " slices have no position");
  }
  placed > 0 ? SortByHeight(frames) : SortByNumber(frames);
  const std::size_t slices = placed > 0 ? SortIntoVolumes(frames) : frames.size();
  const bool        hasGaps = placed > 0 && slices > 1;
  Stack             stack{ {}, slices, std::vector<double>(slices) };
  std::iota(stack.sources.begin(), stack.sources.end(), 0.0);
  stack.sources = hasGaps ? EvenSources(HeightsOf(frames, slices)) : stack.sources;
  const Vector3 step = hasGaps ? StepOf(frames, slices, stack.sources.size(), reading) : StatedStep(frames, reading);
  if (!frames[0].spacing && !reading.options.image)
  {
    reading.remarks.notices.push_back(reading.path + " states no pixel spacing, so 1 mm was taken.");
  }
  stack.grid = WithoutSpareAxes(
    GridOf({ frames[0].file->width, frames[0].file->height, stack.sources.size(), frames.size() / slices },
           frames[0].Placement(step)));
  return stack;
}

std::vector<Vector3>
SlicePositions(const Volume & image)
{
  const Affine         affine = AffineOf(image.geometry);
  std::vector<Vector3> positions(WithDimension(image.geometry, 3).size[2]);
  for (std::size_t slice = 0; slice < positions.size(); ++slice)
  {
    positions[slice] = image.dicom.slices.empty() ? affine({ 0, 0, 1.0 * slice }) : image.dicom.slices[slice].position;
  }
  return positions;
}
} // namespace varseg
