// SPDX-License-Identifier: Apache-2.0
#include "itkSegmentationScan.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/ImageReader.h"
#include "io/ImageWriter.h"
#include "io/Overwriting.h"
#include "io/Path.h"
#include "io/Placement.h"
#include "io/Roles.h"
#include "io/Staging.h"
#include "io/TextFile.h"
#include "io/isolation/Isolation.h"
#include "io/isolation/Process.h"
#include "io/marks/SavedWork.h"

#include <cstring>

namespace varseg
{
namespace
{
template <typename Work>
auto
WithItkErrors(Work && work)
try
{
  return work();
}
catch (const Error & error)
{
  throw itk::ExceptionObject(__FILE__, __LINE__, error.what(), "SegmentationScan");
}

void
FindHelper(const std::string & installed)
{
  const std::string beside = HelperIn(PathOf(OwnProgram()).parent_path().u8string());
  std::error_code   unknown;
  UseHelper(installed.empty() || std::filesystem::exists(PathOf(beside), unknown) ? beside : installed);
}

std::optional<std::size_t>
PlaceOf(const itk::AutoValue<unsigned int> & place)
{
  return place.IsGiven() ? std::optional<std::size_t>(place.Get()) : std::nullopt;
}

/** It shares the caller's pixels. */
Volume
Borrowed(const ImageView & view)
{
  Volume volume;
  volume.geometry = view.geometry;
  volume.scalar = view.scalar;
  volume.channels = view.channels;
  volume.pixels = std::shared_ptr<void>(const_cast<void *>(view.data), [](void *) {});
  return volume;
}

template <typename Visit>
void
ForNonZeros(const Volume & volume, Visit && visit)
{
  WithType(volume.scalar, volume.pixels.get(), [&](const auto * values) {
    ForUsedPages(values, VoxelCount(volume.geometry) * volume.channels, [&](std::size_t first, std::size_t length) {
      for (std::size_t i = first; i < first + length; ++i)
      {
        if (values[i] != 0 && (i == first || values[i] != values[i - 1]))
        {
          visit(static_cast<double>(values[i]));
        }
      }
    });
  });
}

bool
HoldsExactly(Scalar scalar, double value)
{
  return std::abs(value) < 1e18 && value == std::round(value) && CanHold(scalar, static_cast<std::int64_t>(value));
}

/** Those that have voxels or a name. */
std::vector<std::int64_t>
LabelsIn(const Volume & labels, const itk::SegmentationCaptions & captions)
{
  std::set<std::int64_t> found;
  ForNonZeros(labels, [&](double value) {
    if (!HoldsExactly(Scalar::Int32, value))
    {
      Fail("The labels hold the value ", value, ". Give whole numbers of up to 32 bits.");
    }
    found.insert(static_cast<std::int64_t>(value));
  });
  for (const auto & named : captions.names)
  {
    found.insert(named.first);
  }
  found.erase(0);
  return { found.begin(), found.end() };
}

void
WriteWhole(const std::string & path, const std::function<void(const std::string &)> & write)
{
  Staging staging;
  staging.Add(path, write)();
  staging.Commit();
}
} // namespace
} // namespace varseg

namespace itk
{
struct SegmentationScan::State
{
  varseg::Volume
  Read(const std::string & path, varseg::ReadOptions reading)
  {
    reading.niftiForm = options.niftiForm;
    reading.checkInterrupt = [this] {
      if (options.isAborted && options.isAborted())
      {
        throw ProcessAborted(__FILE__, __LINE__);
      }
    };
    varseg::Volume volume = varseg::ReadImage(path, remarks, reading);
    inputs.Add(volume);
    return volume;
  }

  varseg::Volume
  ReadLabels(const std::string & path, const std::vector<std::string> & segments)
  {
    varseg::Volume labels = Read(path, { "", "", &image, true, segments });
    if (labels.Dimension() == 4 && labels.geometry.size[3] == times)
    {
      labels = varseg::PickTimePoint(labels, options.timePoint.Get());
    }
    return varseg::AsLabels(labels, segments, remarks);
  }

  SegmentationScanOptions options;
  varseg::Remarks         remarks;
  varseg::InputFiles      inputs;
  varseg::Volume          image;
  /** The length of the time axis, if a time point was picked. */
  std::size_t times{ 0 };
};

SegmentationScan::SegmentationScan(const std::string &             path,
                                   const SegmentationScanOptions & options,
                                   const char *                    installedProgram)
  : m_State(std::make_unique<State>(State{ options }))
{
  varseg::WithItkErrors([&] {
    if (!options.niftiForm.empty() && options.niftiForm != "sform" && options.niftiForm != "qform")
    {
      varseg::Fail("The NIfTI form is ", options.niftiForm, ". Give sform or qform, or leave it empty.");
    }
    varseg::FindHelper(installedProgram);
    const varseg::Volume whole = m_State->Read(path, { options.series });
    m_State->times = options.timePoint.IsGiven() && whole.Dimension() == 4 ? whole.geometry.size[3] : 0;
    m_State->image = varseg::PickScan(whole, varseg::PlaceOf(options.timePoint), varseg::PlaceOf(options.channel));
  });
}

SegmentationScan::SegmentationScan(SegmentationScan &&) noexcept = default;
SegmentationScan &
SegmentationScan::operator=(SegmentationScan &&) noexcept = default;
SegmentationScan::~SegmentationScan() = default;

unsigned int
SegmentationScan::GetDimension() const
{
  return m_State->image.Dimension();
}

unsigned int
SegmentationScan::GetNumberOfChannels() const
{
  return m_State->image.channels;
}

const std::vector<std::string> &
SegmentationScan::GetWarnings() const
{
  return m_State->remarks.warnings;
}

const std::vector<std::string> &
SegmentationScan::GetNotices() const
{
  return m_State->remarks.notices;
}

SegmentationScan::Pixels
SegmentationScan::GetView() const
{
  return { m_State->image.View(), m_State->image.pixels };
}

SegmentationScan::Pixels
SegmentationScan::Place(const std::string & path, const std::vector<std::string> & segments, bool isMask)
{
  return varseg::WithItkErrors([&, &state = *m_State] {
    varseg::Volume                       labels = state.ReadLabels(path, segments);
    std::map<std::int64_t, std::int64_t> stored;
    labels = isMask ? varseg::AsRegion(labels, false, state.remarks) : varseg::InListOrder(labels, stored);
    labels = varseg::Place(labels, state.image, varseg::Sampling::Nearest, state.remarks);
    return Pixels{ labels.View(), labels.pixels };
  });
}

SegmentationScan::Pixels
SegmentationScan::PlaceObjects(const std::string & path, SegmentationCaptions & captions)
{
  return varseg::WithItkErrors([&, &state = *m_State] {
    const varseg::Volume labels =
      varseg::Place(state.ReadLabels(path, {}), state.image, varseg::Sampling::Nearest, state.remarks);
    varseg::Captions all{ captions.names, captions.colors };
    varseg::AddCaptions(labels, all);
    captions = { all.names, all.colors };
    return Pixels{ labels.View(), labels.pixels };
  });
}

void
SegmentationScan::Convert(const Pixels & pixels, varseg::Scalar scalar, void * converted)
{
  varseg::WithItkErrors([&] {
    const varseg::Volume volume = varseg::Borrowed(pixels.view);
    if (scalar < varseg::Scalar::Float && scalar != volume.scalar)
    {
      varseg::ForNonZeros(volume, [&](double value) {
        if (!varseg::HoldsExactly(scalar, value))
        {
          varseg::Fail("The image has the value ",
                       value,
                       ", which the pixel type cannot hold. Ask for a wider one, or for float.");
        }
      });
    }
    const varseg::Volume typed = volume.As(scalar);
    std::memcpy(converted, typed.pixels.get(), typed.Bytes());
  });
}

SegmentationSavedMarks
SegmentationScan::ReadMarks(const std::string & path, bool replay)
{
  return varseg::WithItkErrors([&, &state = *m_State] {
    SegmentationSavedMarks marks;
    const varseg::Marks    file = varseg::OpenMarks(path, state.image.geometry, replay, marks.options);
    state.remarks.Add(varseg::RemarksOnMarks(file, state.image, marks.options, file.volumes));
    state.inputs.Add(path, varseg::FileKind::Marks);
    marks.captions = { file.captions.names, file.captions.colors };
    return marks;
  });
}

void
SegmentationScan::WriteMarks(const std::string & path, const SegmentationSavedMarks & marks)
{
  varseg::WithItkErrors([&, &image = m_State->image] {
    m_State->inputs.RequireSpared(path, varseg::FileKind::Marks);
    std::map<std::int64_t, double> volumes;
    for (const auto & [label, runs] : marks.options.snapshot.objects)
    {
      double voxels = 0.0;
      for (std::size_t length = 1; length < runs.size(); length += 2)
      {
        voxels += static_cast<double>(runs[length]);
      }
      volumes[label] = voxels * varseg::VoxelVolume(image.geometry);
    }
    if (std::any_of(marks.options.steps.begin(), marks.options.steps.end(), std::mem_fn(&SegmentationStep::empty)))
    {
      varseg::Fail("Cannot write ", path, ": one of the steps has no mark. Leave it out.");
    }
    const std::string text =
      varseg::MarksTextOf(marks.options, image, { marks.captions.names, marks.captions.colors }, volumes);
    // What is saved has to open again.
    varseg::ParseMarks(text, path);
    varseg::WriteWhole(path, [&](const std::string & staged) { varseg::WriteText(staged, text); });
  });
}

void
SegmentationScan::WriteView(const std::string &          path,
                            const varseg::ImageView &    view,
                            const SegmentationCaptions & captions)
{
  varseg::WithItkErrors([&, &state = *m_State] {
    if (!view.data || view.channels != 1)
    {
      varseg::Fail(
        "Cannot write ", path, ": the labels are empty or have channels. Give a scalar image, and update it.");
    }
    if (const std::string difference = varseg::GridDifference(view.geometry, state.image.geometry); !difference.empty())
    {
      varseg::Fail("Cannot write ", path, ": the labels are not on the scan's grid: ", difference, ". Resample them.");
    }
    varseg::Volume labels = varseg::Borrowed(view);
    labels.geometry = state.image.geometry;
    labels = varseg::OnImageGrid(labels, state.image);
    labels.algorithm = "VariationalSegmentation";
    const std::vector<std::int64_t> values = varseg::LabelsIn(labels, captions);
    const varseg::Captions          shown{ captions.names, captions.colors };
    for (const std::int64_t value : values)
    {
      labels.segments[value] = varseg::LookOf(shown, value);
    }
    const auto [lowest, highest] = labels.Range();
    state.inputs.RequireSpared(path, varseg::FileKind::Image);
    varseg::RequireFormatForLabels(path, labels, lowest, highest, state.remarks);
    varseg::WarnOfLosses(path, labels, state.remarks);
    varseg::WriteWhole(path,
                       [&](const std::string & staged) { varseg::WriteLabelImage(staged, labels, values, false); });
  });
}
} // namespace itk
