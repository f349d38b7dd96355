#include "grid/Message.h"
#include "io/formats/dicom/Series.h"

#include <algorithm>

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

/** Sorts frames that are in order of height into whole volumes, and returns the slices of one. */
std::size_t
SortIntoVolumes(DicomFrames & frames)
{
  if (HasDistinctPositions(frames, frames.size()))
  {
    return frames.size();
  }
  for (std::size_t kind = 0; kind < frames[0].repeats.size(); ++kind)
  {
    DicomFrames sorted = frames;
    const auto  key = [kind](const DicomFrame & frame) {
      return kind < frame.repeats.size() && std::isfinite(frame.repeats[kind]) ? frame.repeats[kind] : 0.0;
    };
    std::stable_sort(sorted.begin(), sorted.end(), [&](const auto & a, const auto & b) { return key(a) < key(b); });
    const std::size_t slices =
      std::count_if(sorted.begin(), sorted.end(), [&](const auto & frame) { return key(frame) == key(sorted[0]); });
    bool fits = slices < sorted.size() && sorted.size() % slices == 0 && HasDistinctPositions(sorted, slices);
    for (std::size_t place = slices; fits && place < sorted.size(); ++place)
    {
      fits = key(sorted[place]) == key(sorted[place - place % slices]) &&
             key(sorted[place]) != key(sorted[place - slices]) &&
             Length(*sorted[place].position - *sorted[place % slices].position) < 0.01;
    }
    if (fits)
    {
      frames = sorted;
      return slices;
    }
  }
  throw Advice("several of its slices lie at one position, as copies do, and no time point or echo tells them apart. "
               "Put one volume's files in a folder");
}

/** From one slice to the next. A tilted gantry shifts each slice within its plane, which shears the grid. */
Vector3
StepOf(const DicomFrames & frames, std::size_t slices, const Reading & reading)
{
  const Vector3 normal = frames[0].Normal();
  const Vector3 whole = *frames[slices - 1].position - *frames[0].position;
  const Vector3 straight = Inner(whole, normal) * normal;
  const double  pixel = Length(frames[0].Placement({}).steps[0]);
  const bool    isSheared = Length(whole - straight) > 0.1 * pixel;
  const Vector3 step = 1.0 / static_cast<double>(slices - 1) * (isSheared ? whole : straight);

  const std::vector<double> gaps = GapsOf(frames, slices);
  const auto [narrowest, widest] = std::minmax_element(gaps.begin(), gaps.end());
  double drift = 0.0;
  for (std::size_t slice = 0; slice < slices; ++slice)
  {
    const Vector3 off = *frames[slice].position - *frames[0].position - static_cast<double>(slice) * step;
    drift = std::max(drift, Length(off - Inner(off, normal) * normal));
  }
  if (*widest - *narrowest > 0.05 * Inner(step, normal))
  {
    reading.remarks.warnings.push_back(
      Text("The slices of ",
           reading.path,
           " have uneven gaps, from ",
           *narrowest,
           " to ",
           *widest,
           " mm, and were taken as even. Positions and volumes may be off; check for missing files."));
  }
  else if (drift > 0.5 * pixel)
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

Geometry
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
  const Vector3     step = placed > 0 && slices > 1 ? StepOf(frames, slices, reading) : StatedStep(frames, reading);
  if (!frames[0].spacing && !reading.options.image)
  {
    reading.remarks.notices.push_back(reading.path + " states no pixel spacing, so 1 mm was taken.");
  }
  return WithoutSpareAxes(GridOf({ frames[0].file->width, frames[0].file->height, slices, frames.size() / slices },
                                 frames[0].Placement(step)));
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
