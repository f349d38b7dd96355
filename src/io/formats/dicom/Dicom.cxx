// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/formats/dicom/Segments.h"
#include "io/formats/dicom/Series.h"
#include "grid/Scalars.h"

#include <algorithm>

namespace varseg
{
namespace
{
bool
IsRescaled(const DicomFrame & frame)
{
  return frame.file->channels == 1 && (frame.slope != 1.0 || frame.intercept != 0.0);
}

class DicomReader : public Reader
{
public:
  DicomReader(DicomFrames frames, const Reading & reading)
    : m_Frames(std::move(frames))
    , m_Reading(reading)
  {}

  Volume
  ReadHeader() override
  {
    Volume volume;
    m_Stack = StackFrames(m_Frames, m_Reading);
    volume.geometry = m_Stack.grid;
    const DicomFile & first = *m_Frames[0].file;
    volume.scalar = first.scalar;
    volume.channels = first.channels;
    volume.isColor = first.channels == 3;
    volume.statesUnit = m_Frames[0].spacing.has_value();
    for (const DicomFrame & frame : m_Frames)
    {
      const DicomFile & file = *frame.file;
      volume.scalar = IsRescaled(frame) || file.scalar != first.scalar ? Scalar::Float : volume.scalar;
      if (volume.parts.empty() || volume.parts.back() != file.path)
      {
        volume.parts.push_back(file.path);
      }
    }
    volume.dicom.slices = SourcesOfSlices();
    Remark(volume);
    return volume;
  }

  void
  ReadVoxels(Volume & volume) override
  {
    std::map<std::string, std::vector<std::size_t>> places;
    for (std::size_t place = 0; place < m_Frames.size(); ++place)
    {
      places[m_Frames[place].file->path].push_back(place);
    }
    for (const auto & [path, own] : places)
    {
      DicomPixels pixels(path);
      if (own[0] == 0)
      {
        volume.dicom.tags = InheritedTags(pixels.tags);
      }
      for (const std::size_t place : own)
      {
        const Volume slice = Rescaled(pixels.Read(m_Frames[place]), m_Frames[place]).As(volume.scalar);
        std::copy_n(slice.Data<char>(), slice.Bytes(), volume.Data<char>() + place * slice.Bytes());
      }
    }
    if (m_Stack.sources.size() > m_Stack.framesPerVolume)
    {
      Spread(volume);
    }
  }

private:
  /** Of each slice of the grid, the nearest frame. */
  std::vector<DicomSlice>
  SourcesOfSlices() const
  {
    std::vector<DicomSlice> slices;
    for (std::size_t first = 0; m_Frames[0].position && first < m_Frames.size(); first += m_Stack.framesPerVolume)
    {
      for (const double source : m_Stack.sources)
      {
        const DicomFrame & frame = m_Frames[first + std::lround(source)];
        const DicomFile &  file = *frame.file;
        slices.push_back({ file.sopClass,
                           file.sopInstance,
                           file.frameCount > 1 ? frame.number + 1 : 0,
                           *frame.position,
                           file.isMosaic });
      }
    }
    return slices;
  }

  void
  Remark(const Volume & volume) const
  {
    const DicomFile & first = *m_Frames[0].file;
    if (first.isInverted)
    {
      m_Reading.remarks.notices.push_back(m_Reading.path + " is MONOCHROME1, and was inverted so that bright is high.");
    }
    if (volume.Dimension() == 4 && !m_Reading.options.image)
    {
      m_Reading.remarks.notices.push_back(
        Text(m_Reading.path,
             " holds ",
             volume.geometry.size[3],
             " time points or echoes, which form a fourth axis. --time-point picks one."));
    }
    if (first.paneSpacings.size() > 1)
    {
      m_Reading.remarks.warnings.push_back(
        Text("The ultrasound regions of ",
             m_Reading.path,
             " have pixels of ",
             first.paneSpacings,
             " mm, and ",
             volume.geometry.spacing[0],
             " mm was taken for all. Sizes are wrong in a region with another scale."));
    }
  }

  /** Moves the frames, which lie one after the other, to their slices. */
  void
  Spread(Volume & volume) const
  {
    const std::size_t slices = m_Stack.sources.size();
    const std::size_t length = m_Frames[0].file->width * m_Frames[0].file->height * volume.channels;
    const Volume      frames = volume;
    volume.pixels = Volume(volume.geometry, volume.scalar, volume.channels).pixels;
    WithType(volume.scalar, volume.pixels.get(), [&](auto * out) {
      using T = std::remove_pointer_t<decltype(out)>;
      for (std::size_t slice = 0; slice < m_Frames.size() / m_Stack.framesPerVolume * slices; ++slice)
      {
        const double source = m_Stack.sources[slice % slices];
        const double below = m_Reading.options.wantsLabels ? std::round(source) : std::floor(source);
        const double share = m_Reading.options.wantsLabels ? 0.0 : source - below;
        const T *    from =
          frames.Data<T>() + (slice / slices * m_Stack.framesPerVolume + static_cast<std::size_t>(below)) * length;
        for (std::size_t i = 0; i < length; ++i)
        {
          const double value = share == 0.0 ? 0.0 : (1 - share) * from[i] + share * from[length + i];
          *out++ =
            share == 0.0 ? from[i] : static_cast<T>(std::is_integral_v<T> && sizeof(T) < 8 ? std::round(value) : value);
        }
      }
    });
  }

  static Volume
  Rescaled(const Volume & stored, const DicomFrame & frame)
  {
    if (!IsRescaled(frame))
    {
      return stored;
    }
    const Volume exact = stored.As(Scalar::Double);
    Volume       slice(stored.geometry, Scalar::Float);
    std::transform(exact.Data<double>(),
                   exact.Data<double>() + VoxelCount(slice.geometry),
                   slice.Data<float>(),
                   [&](double value) { return static_cast<float>(frame.slope * value + frame.intercept); });
    return slice;
  }

  DicomFrames m_Frames;
  Stack       m_Stack;
  Reading     m_Reading;
};

std::unique_ptr<Reader>
OpenDicom(const Reading & reading)
{
  DicomFrames     frames = FindSeries(reading);
  const DicomFile file = *frames[0].file;
  if (file.content == DicomFile::Content::Structures)
  {
    return OpenStructures(file.path, reading);
  }
  if (file.content == DicomFile::Content::Segmentation)
  {
    return OpenSeg(std::move(frames), reading);
  }
  return std::make_unique<DicomReader>(std::move(frames), reading);
}

std::string
ObjectionOfDicom(const std::string &, const Contents & contents)
{
  const DicomSource & source = contents.image.dicom;
  if (!contents.isLabels)
  {
    return "a DICOM SEG holds labels, not this output's real numbers";
  }
  if (source.tags.empty())
  {
    return "a DICOM SEG refers to its source, so the image has to be DICOM";
  }
  if (contents.image.Dimension() > 3)
  {
    return "a DICOM SEG holds one time point, which --time-point picks";
  }
  const bool isIdentified = source.tags.count(tag::FrameOfReference) > 0 && source.tags.count(tag::StudyUid) > 0 &&
                            source.tags.count(tag::SeriesUid) > 0 && !source.slices.empty() &&
                            !source.slices[0].sopInstance.empty();
  return isIdentified ? "" : "the image lacks the positions, frame of reference or UIDs that a DICOM SEG refers to";
}
} // namespace

Format
DicomFormat()
{
  Format format{ "DICOM", { ".dcm" }, HasDicomMark, OpenDicom, ObjectionOfDicom, WriteSeg };
  format.readsFolders = true;
  format.losses = LossesOfSeg;
  return format;
}
} // namespace varseg
