// SPDX-License-Identifier: Apache-2.0
#include "io/marks/SavedWork.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "interactive/marks/Snapshot.h"
#include "io/Preview.h"

#include <algorithm>
#include <numeric>

namespace varseg
{
namespace
{
std::string
OtherGrid(const Marks & file, const Geometry & grid)
{
  return file.grid.size.empty() ? "" : GridDifference(file.grid, grid);
}

/** As Marks::intensities has them, from the first channel. */
std::vector<double>
IntensitiesOf(const Volume & image)
{
  // The golden ratio spreads the samples evenly, and in step with no row or slice.
  constexpr int       samples = 4096;
  constexpr double    stride = 0.6180339887498949;
  const ImageView     view = image.View();
  const auto          voxels = static_cast<double>(VoxelCount(image.geometry));
  std::vector<double> values;
  for (int sample = 0; sample < samples; ++sample)
  {
    double value = 0.0;
    ReadRow(view, static_cast<std::ptrdiff_t>(std::fmod(sample * stride, 1.0) * voxels), 1, 0, &value);
    // The cores read wide pixels as floats.
    values.push_back(std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : 0.0);
  }
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / samples;
  const double squares = std::accumulate(
    values.begin(), values.end(), 0.0, [=](double sum, double value) { return sum + (value - mean) * (value - mean); });
  return { mean, std::sqrt(squares / samples) };
}

bool
HasOtherIntensities(const Marks & file, const Volume & image)
{
  const auto   now = IntensitiesOf(image);
  const double tolerance = 1e-3 * now[1] + 1e-6 * std::abs(now[0]);
  return !std::equal(file.intensities.begin(), file.intensities.end(), now.begin(), [=](double saved, double own) {
    return std::abs(saved - own) <= tolerance;
  });
}

/** Why a replay may not give the voxels that were saved. */
void
RemarkOnReplay(const Marks & file, const std::string & model, Remarks & remarks)
{
  if (file.formatVersion == 1)
  {
    // A file that was written by hand has no voxels to lose.
    (file.version.empty() && file.weights.empty() ? remarks.notices : remarks.warnings)
      .emplace_back("The marks file is of version 1, which holds no voxels, so it was replayed by a newer model. Check "
                    "the result, and save it again to keep its voxels.");
    return;
  }
  if (!file.version.empty() && file.version != VARSEG_VERSION)
  {
    remarks.warnings.push_back(Text(
      "The marks were made with release ", file.version, ", and this is " VARSEG_VERSION ". The voxels may differ."));
  }
  if (!file.weights.empty() && !model.empty() && file.weights != model)
  {
    remarks.warnings.push_back(
      Text("The marks were made with the model ", file.weights, ", and this is ", model, ". The voxels may differ."));
  }
}

bool
EndsAsSaved(const Marks & file, const std::vector<itk::SegmentationStep> & steps)
{
  const std::vector<itk::SegmentationStep> & saved = file.options.steps;
  return steps.size() == saved.size() && (steps.empty() || steps.back().back().choice == saved.back().back().choice);
}
} // namespace

Marks
OpenMarks(const std::string & path, const Geometry & grid, bool replays, itk::InteractiveSegmentationOptions & options)
{
  Marks      file = ReadMarks(path);
  const auto hasRuns = [](const itk::SegmentationStep & step) {
    return std::any_of(step.begin(), step.end(), [](const auto & mark) { return !mark.runs.empty(); });
  };
  options.steps = file.options.steps;
  const std::string difference = OtherGrid(file, grid);
  if (!difference.empty() && std::any_of(options.steps.begin(), options.steps.end(), hasRuns))
  {
    Fail("The file ", path, " holds voxels of another image: ", difference, ". Give the image that it was made on.");
  }
  if (!replays && difference.empty())
  {
    options.snapshot = file.options.snapshot;
  }
  if (!interactive::StandsFor(options.snapshot, options.steps))
  {
    file.options.snapshot = {};
  }
  options.proposal =
    options.proposal.IsGiven() || !options.modelFileName.empty() ? options.proposal : file.options.proposal;
  options.finish = options.finish.IsGiven() ? options.finish : file.options.finish;
  options.follow = options.follow.IsGiven() ? options.follow : file.options.follow;
  return file;
}

Remarks
RemarksOnMarks(const Marks &                               file,
               const Volume &                              image,
               const itk::InteractiveSegmentationOptions & resolved,
               const std::map<std::int64_t, double> &      volumes)
{
  Remarks             remarks;
  const std::string & model = resolved.snapshot.model;
  const bool          isReplayed = file.options.snapshot.objects.empty();
  if (const std::string difference = OtherGrid(file, image.geometry); !difference.empty())
  {
    remarks.warnings.push_back("The marks were made on another grid, and were replayed on this one: " + difference +
                               ". Check that this is their image.");
  }
  else if (!isReplayed && HasOtherIntensities(file, image))
  {
    remarks.warnings.emplace_back("The marks were made on an image with other values, and their saved voxels were "
                                  "taken as they are. To segment this image from them, give --replay.");
  }
  if (!isReplayed)
  {
    if (!file.weights.empty() && !model.empty() && file.weights != model)
    {
      remarks.notices.push_back(
        Text("The saved voxels come from the model ", file.weights, ". Further marks use ", model, "."));
    }
    return remarks;
  }
  RemarkOnReplay(file, model, remarks);
  const bool isExplained = !remarks.warnings.empty();
  for (const auto & [label, volume] : file.volumes)
  {
    const double now = volumes.count(label) > 0 ? volumes.at(label) : 0.0;
    if (EndsAsSaved(file, resolved.steps) && std::abs(now - volume) > 1e-6 * volume)
    {
      remarks.warnings.push_back(Text("Label ",
                                      label,
                                      " had the volume ",
                                      volume,
                                      " when the marks were saved, and now has ",
                                      now,
                                      isExplained ? "." : ". Check the marks, the image and the mask."));
    }
  }
  return remarks;
}

std::string
MarksTextOf(const itk::InteractiveSegmentationOptions & resolved,
            const Volume &                              image,
            const Captions &                            captions,
            const std::map<std::int64_t, double> &      volumes)
{
  return TextOf(
    { VARSEG_VERSION, resolved.snapshot.model, resolved, image.geometry, captions, volumes, IntensitiesOf(image) });
}

void
AddCaptions(const Volume & labels, Captions & captions)
{
  // Those that no marks file could hold have no voxel, or were refused.
  for (auto segment = labels.segments.lower_bound(1); segment != labels.segments.upper_bound(65535); ++segment)
  {
    const auto & [label, look] = *segment;
    captions.names[label] = look.name;
    std::istringstream numbers(look.color);
    numbers.imbue(std::locale::classic());
    if (std::array<double, 3> parts{}; numbers >> parts[0] >> parts[1] >> parts[2])
    {
      std::transform(parts.begin(), parts.end(), captions.colors[label].begin(), [](double part) {
        return static_cast<std::uint8_t>(std::lround(255.0 * std::clamp(part, 0.0, 1.0)));
      });
    }
  }
}

SegmentLook
LookOf(const Captions & captions, std::int64_t label)
{
  const auto name = captions.names.find(label);
  const auto color = captions.colors.find(label);
  const auto [red, green, blue] = color == captions.colors.end() ? LabelColor(label - 1) : color->second;
  return { name == captions.names.end() ? Text("Label ", label) : name->second,
           Text(red / 255.0, " ", green / 255.0, " ", blue / 255.0) };
}
} // namespace varseg
