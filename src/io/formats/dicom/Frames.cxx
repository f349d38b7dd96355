// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Frames.h"

#include "grid/Message.h"

#include <algorithm>

namespace varseg
{
namespace
{
constexpr double mostFrames = 1e6;

/** An enhanced image keeps each element in a group, of the frame or shared; a classic one at the top. */
struct FrameTags
{
  const Tags & own;
  const Tags & shared;
  const Tags & top;

  Tags
  Holding(std::uint32_t group, std::uint32_t element) const
  {
    for (const Tags * groups : { &own, &shared })
    {
      if (Tags item = groups->First(group); !item.Bytes(element).empty())
      {
        return item;
      }
    }
    return top;
  }

  std::vector<double>
  Numbers(std::uint32_t group, std::uint32_t element) const
  {
    return Holding(group, element).Numbers(element);
  }
  double
  Number(std::uint32_t group, std::uint32_t element, double fallback) const
  {
    return Holding(group, element).Number(element, fallback);
  }
};

/** For numbers that only order the frames, and so are no reason to refuse a file. */
double
NumberOrZero(const Tags & tags, std::uint32_t element)
try
{
  return tags.Number(element, 0.0);
}
catch (const Error &)
{
  return 0.0;
}

/** Those of an ultrasound's regions that show anatomy, each once. */
std::vector<std::array<double, 2>>
PaneSpacingsOf(const Tags & tags)
{
  constexpr unsigned int             centimeters = 3;
  std::vector<std::array<double, 2>> spacings;
  for (const Tags & pane : tags.Items(0x00186011))
  {
    const std::array delta{ 10 * std::abs(pane.Binary<double>(0x0018602C)),
                            10 * std::abs(pane.Binary<double>(0x0018602E)) };
    const auto       isKnown = [&](const auto & known) {
      return std::abs(known[0] / delta[0] - 1) + std::abs(known[1] / delta[1] - 1) < 0.01;
    };
    if (pane.Short(0x00186024) == centimeters && pane.Short(0x00186026) == centimeters && delta[0] * delta[1] > 0 &&
        std::none_of(spacings.begin(), spacings.end(), isKnown))
    {
      spacings.push_back(delta);
    }
  }
  return spacings;
}

std::optional<std::array<double, 2>>
PixelSpacingOf(const FrameTags & tags)
{
  constexpr std::uint32_t ofImagePlane = 0x30020011;
  constexpr std::uint32_t ofImager = 0x00181164;
  constexpr std::uint32_t ofScan = 0x00182010;
  for (const std::uint32_t element : { std::uint32_t{ tag::PixelSpacing }, ofImagePlane, ofImager, ofScan })
  {
    // The distance between rows comes first.
    if (const auto given = tags.Numbers(tag::PixelMeasures, element);
        !given.empty() && given[0] != 0 && given.back() != 0)
    {
      return std::array{ std::abs(given.back()), std::abs(given[0]) };
    }
  }
  const auto panes = PaneSpacingsOf(tags.top);
  return panes.empty() ? std::nullopt : std::optional(panes[0]);
}

void
ReadPlace(const FrameTags & tags, DicomFrame & frame)
{
  // Nuclear medicine keeps these with its detector.
  const Tags      detector = tags.top.First(0x00540022);
  const FrameTags plane{ tags.own,
                         tags.shared,
                         tags.top.Has(tag::Position) || detector.IsEmpty() ? tags.top : detector };
  if (const auto at = plane.Numbers(tag::PlanePosition, tag::Position); at.size() == 3)
  {
    frame.position = { at[0], at[1], at[2] };
  }
  if (const auto to = plane.Numbers(tag::PlaneOrientation, tag::Orientation); to.size() == 6)
  {
    frame.axes = { Normalized({ to[0], to[1], to[2] }), Normalized({ to[3], to[4], to[5] }) };
    if (!(Length(Cross(frame.axes[0], frame.axes[1])) > 0.5))
    {
      Fail("its orientation ", to, " spans no plane");
    }
  }
  frame.spacing = PixelSpacingOf(tags);
  frame.thickness = std::abs(tags.Number(tag::PixelMeasures, tag::SliceThickness, 0.0));
  frame.gap = std::abs(tags.Number(tag::PixelMeasures, tag::SpacingBetweenSlices, 0.0));
}

/** As DicomFrame::repeats has them. */
std::vector<double>
RepeatsOf(const Tags & own, const Tags & top)
{
  const Tags            content = own.First(tag::FrameContent);
  std::vector<double>   repeats{ static_cast<double>(content.Binary<std::uint32_t>(0x00209128)), // Temporal position.
                               NumberOrZero(top, 0x00200100),                                  // The same, classic.
                               own.First(0x00189114).Binary<double>(0x00189082),               // Echo time.
                               NumberOrZero(top, 0x00180086),                                  // Echo number.
                               NumberOrZero(top, 0x00200012),                                  // Acquisition.
                               own.First(0x00189118).Binary<double>(0x00209153),               // Trigger delay.
                               NumberOrZero(top, 0x00181060),                                  // The same, classic.
                               NumberOrZero(top, 0x00541300),                    // A PET's frame reference time.
                               NumberOrZero(top, 0x00180081),                    // Echo time, classic.
                               own.First(0x00189117).Binary<double>(0x00189087), // b-value.
                               top.Binary<double>(0x00189087),                   // The same, classic.
                               NumberOrZero(top, 0x00541330),                    // A PET's image index.
                               NumberOrZero(top, 0x00080032) };                  // Acquisition time.
  constexpr std::size_t mostDimensions = 6;
  for (std::size_t dimension = 0; dimension < mostDimensions; ++dimension)
  {
    repeats.push_back(content.Binary<std::uint32_t>(0x00209157, 0, dimension));
  }
  std::replace_if(
    repeats.begin(), repeats.end(), [](double key) { return !std::isfinite(key); }, 0.0);
  return repeats;
}

DicomFrame
FrameOf(const FrameTags & tags)
{
  constexpr std::uint32_t transformation = 0x00289145;
  constexpr std::uint32_t doseScaling = 0x3004000E;
  DicomFrame              frame;
  ReadPlace(tags, frame);
  frame.slope = tags.top.Number(doseScaling, tags.Number(transformation, 0x00281053, 1.0));
  frame.slope = frame.slope == 0.0 ? 1.0 : frame.slope;
  frame.intercept = tags.Number(transformation, 0x00281052, 0.0);
  frame.segment = tags.Holding(tag::SegmentIdentification, tag::ReferencedSegment).Short(tag::ReferencedSegment);
  frame.instance = NumberOrZero(tags.top, tag::InstanceNumber);
  frame.repeats = RepeatsOf(tags.own, tags.top);
  return frame;
}

DicomFile
DescribeFile(const std::string & path, const Tags & tags)
{
  using Content = DicomFile::Content;
  DicomFile file{ path,
                  Content::Image,
                  tags.String(tag::SopClass),
                  tags.String(tag::SopInstance),
                  tags.String(tag::SeriesUid),
                  tags.Words(tag::SeriesDescription),
                  tags.String(tag::SeriesNumber),
                  tags.String(tag::ImageType) };
  if (tags.Has(tag::StructureSetRois))
  {
    file.content = Content::Structures;
    return file;
  }
  file.content = tags.Has(tag::Segments)                  ? Content::Segmentation
                 : tags.String(tag::Modality) == "RTDOSE" ? Content::Dose
                                                          : Content::Image;
  const double frames = tags.Number(tag::NumberOfFrames, 1.0);
  if (frames < 0 || frames > mostFrames)
  {
    Fail("it claims ", frames, " frames, and the limit is ", mostFrames);
  }
  constexpr std::uint32_t slideColumns = 0x00480006;
  if (tags.Has(slideColumns) && (frames > 1 || file.content == Content::Segmentation))
  {
    throw Advice("it holds the tiles of a microscope slide. Export a region as TIFF");
  }
  file.frameCount = std::max<std::size_t>(static_cast<std::size_t>(frames), 1);
  file.width = tags.Short(tag::Columns);
  file.height = tags.Short(tag::Rows);
  const bool hasPalette = tags.String(tag::Photometric) == "PALETTE COLOR" && file.content == Content::Image;
  file.channels = hasPalette ? 3 : tags.Short(tag::SamplesPerPixel, 1);
  file.scalar = hasPalette ? Scalar::UInt16 : StoredType(tags);
  file.isInverted = tags.String(tag::Photometric) == "MONOCHROME1";
  for (const auto & pane : PaneSpacingsOf(tags))
  {
    file.paneSpacings.push_back(pane[0]);
  }
  return file;
}

/** Siemens lays a volume's slices side by side, and gives the position of the whole sheet. */
DicomFrames
TilesOf(const DicomFrame & sheet, const Tags & tags)
{
  const std::vector<double> count = tags.Siemens("NumberOfImagesInMosaic");
  const std::vector<double> normal = tags.Siemens("SliceNormalVector");
  const double              gap = sheet.gap > 0.0 ? sheet.gap : sheet.thickness;
  const auto                file = std::make_shared<DicomFile>(*sheet.file);
  if (count.size() != 1 || count[0] < 1 || count[0] > static_cast<double>(file->width * file->height) ||
      count[0] > mostFrames || normal.size() != 3 || !sheet.position || !sheet.spacing || gap == 0.0)
  {
    throw Advice("it is a Siemens mosaic without the private header that places its slices. Export it again, with "
                 "private elements");
  }
  const auto across = static_cast<std::size_t>(std::ceil(std::sqrt(count[0])));
  file->isMosaic = true;
  file->width /= across;
  file->height /= across;
  const Affine place =
    sheet.Placement(std::copysign(gap, Inner({ normal[0], normal[1], normal[2] }, sheet.Normal())) * sheet.Normal());
  DicomFrames tiles(static_cast<std::size_t>(count[0]), sheet);
  for (std::size_t number = 0; number < tiles.size(); ++number)
  {
    tiles[number].file = file;
    tiles[number].left = number % across * file->width;
    tiles[number].top = number / across * file->height;
    tiles[number].position =
      place({ 0.5 * (sheet.file->width - file->width), 0.5 * (sheet.file->height - file->height), 1.0 * number });
    tiles[number].repeats.push_back(sheet.instance);
  }
  return tiles;
}

/** Doses and nuclear medicine give one position, and the way from it to the other frames. */
void
SpreadFrames(DicomFrames & frames, const Tags & tags)
{
  const std::vector<double> offsets = tags.Numbers(0x3004000C);
  const double              gap = tags.Number(tag::SpacingBetweenSlices, 0.0);
  if (!offsets.empty() && offsets.size() < frames.size())
  {
    Fail("it has ", frames.size(), " frames and ", offsets.size(), " offsets for them");
  }
  for (DicomFrame & frame : frames)
  {
    const double height =
      offsets.empty() ? gap * static_cast<double>(frame.number) : offsets[frame.number] - offsets[0];
    const bool isKnown = frame.position && (!offsets.empty() || gap != 0.0);
    frame.position = isKnown ? std::optional(*frame.position + height * frame.Normal()) : std::nullopt;
  }
}
} // namespace

Affine
DicomFrame::Placement(const Vector3 & step) const
{
  const auto [across, down] = spacing.value_or(std::array{ 1.0, 1.0 });
  return { { across * axes[0], down * axes[1], step }, position.value_or(Vector3{}) };
}

DicomFrames
FramesOf(const std::string & path, const Tags & tags)
{
  if (!tags.Has(tag::StructureSetRois) && (tags.Short(tag::Rows) == 0 || tags.Short(tag::BitsAllocated) == 0))
  {
    return {};
  }
  const auto file = std::make_shared<const DicomFile>(DescribeFile(path, tags));
  if (file->content == DicomFile::Content::Structures)
  {
    return { DicomFrame{ file } };
  }
  const std::vector<Tags> own = tags.Items(tag::PerFrameGroups);
  const Tags              shared = tags.First(tag::SharedGroups);
  if (!own.empty() && own.size() < file->frameCount)
  {
    Fail("it has ", file->frameCount, " frames, and describes ", own.size());
  }
  DicomFrames frames(file->frameCount, own.empty() ? FrameOf({ {}, shared, tags }) : DicomFrame());
  for (std::size_t number = 0; number < frames.size(); ++number)
  {
    if (!own.empty())
    {
      frames[number] = FrameOf({ own[number], shared, tags });
    }
    frames[number].file = file;
    frames[number].number = number;
  }
  if (frames.size() > 1 && (own.empty() || !own[0].Has(tag::PlanePosition)))
  {
    SpreadFrames(frames, tags);
  }
  return frames.size() == 1 && tags.String(tag::ImageType).find("MOSAIC") != std::string::npos
           ? TilesOf(frames[0], tags)
           : frames;
}
} // namespace varseg
