// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/formats/dicom/Segments.h"

#include "gdcmSurfaceHelper.h"

#include <ctime>
#include <iomanip>

namespace varseg
{
namespace
{
struct Inherited
{
  std::uint32_t tag;
  const char *  type;
  /** It has to be there, even if empty. */
  bool isRequired;
};

constexpr Inherited inheritedTags[] = { { 0x00080020, "DA", true },  // Study date
                                        { 0x00080030, "TM", true },  // Study time
                                        { 0x00080050, "SH", true },  // Accession number
                                        { 0x00080090, "PN", true },  // Referring physician
                                        { 0x00081030, "LO", false }, // Study description
                                        { 0x00100010, "PN", true },  // Patient's name
                                        { 0x00100020, "LO", true },  // Patient ID
                                        { 0x00100021, "LO", false }, // Its issuer
                                        { 0x00100030, "DA", true },  // Birth date
                                        { 0x00100040, "CS", true },  // Sex
                                        { 0x00101010, "AS", false }, // Age
                                        { 0x00101020, "DS", false }, // Size
                                        { 0x00101030, "DS", false }, // Weight
                                        { 0x00200010, "SH", true },  // Study ID
                                        { 0x00201040, "LO", true },  // Position reference
                                        { tag::StudyUid, "UI", true }, { tag::FrameOfReference, "UI", true } };

constexpr const char * utf8 = "ISO_IR 192";

std::string
Inheritance(const Volume & labels, std::uint32_t element)
{
  const auto found = labels.dicom.tags.find(element);
  return found == labels.dicom.tags.end() ? "" : found->second;
}

template <typename T>
std::string
RawBytes(const std::vector<T> & values)
{
  return { reinterpret_cast<const char *>(values.data()), values.size() * sizeof(T) };
}

/** The first `most` letters of UTF-8. */
std::string
FirstLetters(const std::string & text, std::size_t most)
{
  std::size_t end = 0;
  for (std::size_t letters = 0; end < text.size() && ((text[end] & 0xC0) == 0x80 || letters++ < most);)
  {
    ++end;
  }
  return text.substr(0, end);
}

/** At most 64 letters, without the separator of values. */
std::string
AsLongString(const std::string & name)
{
  std::string text = OnOneLine(FirstLetters(name, 64));
  std::replace(text.begin(), text.end(), '\\', '/');
  return Trimmed(text).empty() ? "Unnamed" : text;
}

/** A frame of the source: the slice of the grid that is nearest to it, and the thickness of all that it stands for. */
struct SourceFrame
{
  std::size_t slice;
  double      thickness;
};

double
GapOf(const Affine & affine)
{
  return std::abs(Inner(Cross(Normalized(affine.steps[0]), Normalized(affine.steps[1])), affine.steps[2]));
}

std::vector<SourceFrame>
SourceFramesOf(const Volume & labels)
{
  const Affine                   affine = AffineOf(labels.geometry);
  const std::vector<std::size_t> bounds = labels.dicom.FrameBounds(labels.dicom.slices.size());
  std::vector<SourceFrame>       frames;
  for (std::size_t frame = 0; frame + 1 < bounds.size(); ++frame)
  {
    const auto distance = [&](std::size_t slice) {
      return Length(affine({ 0, 0, 1.0 * slice }) - labels.dicom.slices[slice].position);
    };
    std::size_t nearest = bounds[frame];
    while (nearest + 1 < bounds[frame + 1] && distance(nearest + 1) < distance(nearest))
    {
      ++nearest;
    }
    frames.push_back({ nearest, GapOf(affine) * static_cast<double>(bounds[frame + 1] - bounds[frame]) });
  }
  return frames;
}

TagWriter
Measures(const Geometry & grid, double thickness)
{
  return TagWriter()
    .PutDecimals(tag::PixelSpacing, { grid.spacing[1], grid.spacing[0] })
    .PutDecimals(tag::SliceThickness, { thickness });
}

TagWriter
Code(const char * value, const char * scheme, const char * meaning)
{
  return TagWriter().Put(0x00080100, "SH", value).Put(0x00080102, "SH", scheme).Put(0x00080104, "LO", meaning);
}

TagWriter
ReferenceTo(const DicomSlice & slice)
{
  return TagWriter().Put(0x00081150, "UI", slice.sopClass).Put(0x00081155, "UI", slice.sopInstance);
}

void
PutSource(TagWriter & set, const Volume & labels)
{
  for (const Inherited & inherited : inheritedTags)
  {
    if (const std::string value = Inheritance(labels, inherited.tag); inherited.isRequired || !value.empty())
    {
      set.Put(inherited.tag, inherited.type, value);
    }
  }
  set.Put(tag::CharacterSet, "CS", utf8);
  set.Put(tag::LossyCompression, "CS", Inheritance(labels, tag::LossyCompression) == "01" ? "01" : "00");
  std::set<std::string>  seen;
  std::vector<TagWriter> instances;
  for (const DicomSlice & slice : labels.dicom.slices)
  {
    if (seen.insert(slice.sopInstance).second)
    {
      instances.push_back(ReferenceTo(slice));
    }
  }
  set.PutItems(
    0x00081115,
    { TagWriter().PutItems(0x0008114A, instances).Put(tag::SeriesUid, "UI", Inheritance(labels, tag::SeriesUid)) });
}

void
PutIdentity(TagWriter & set, const Volume & labels)
{
  const std::time_t now = std::time(nullptr);
  const std::tm     local = *std::localtime(&now);
  set.Put(tag::SopClass, "UI", "1.2.840.10008.5.1.4.1.1.66.4").Put(tag::SopInstance, "UI", NewUid());
  set.Put(tag::Modality, "CS", "SEG").Put(tag::ImageType, "CS", "DERIVED\\PRIMARY");
  set.Put(tag::SeriesUid, "UI", NewUid()).Put(0x00200011, "IS", "1000").Put(tag::InstanceNumber, "IS", "1");
  set.Put(tag::SeriesDescription, "LO", labels.algorithm);
  set.Put(0x00080023, "DA", Text(std::put_time(&local, "%Y%m%d")))
    .Put(0x00080033, "TM", Text(std::put_time(&local, "%H%M%S")));
  // The manufacturer, model, serial number and version.
  set.Put(0x00080070, "LO", "VariationalSegmentation").Put(0x00081090, "LO", "varseg");
  set.Put(0x00181000, "LO", "0").Put(0x00181020, "LO", VARSEG_VERSION);
  // The content's label, description and creator.
  set.Put(0x00700080, "CS", "SEGMENTATION").Put(0x00700081, "LO", labels.algorithm).Put(0x00700084, "PN", "");
}

/** Uneven frames each have a thickness of their own. */
void
PutLayout(TagWriter & set, const Geometry & grid, bool isEven)
{
  set.PutShort(tag::SamplesPerPixel, 1)
    .Put(tag::Photometric, "CS", "MONOCHROME2")
    .PutShort(tag::PixelRepresentation, 0);
  set.PutShort(tag::Rows, grid.size[1]).PutShort(tag::Columns, grid.size[0]);
  set.PutShort(tag::BitsAllocated, 1).PutShort(tag::BitsStored, 1).PutShort(tag::HighBit, 0);
  set.Put(tag::SegmentationType, "CS", "BINARY").Put(0x00620013, "CS", "NO");

  const Affine  affine = AffineOf(grid);
  const Vector3 row = Normalized(affine.steps[0]);
  const Vector3 column = Normalized(affine.steps[1]);
  TagWriter     shared;
  shared.PutItems(
    tag::PlaneOrientation,
    { TagWriter().PutDecimals(tag::Orientation, { row[0], row[1], row[2], column[0], column[1], column[2] }) });
  if (isEven)
  {
    shared.PutItems(tag::PixelMeasures,
                    { Measures(grid, GapOf(affine)).PutDecimals(tag::SpacingBetweenSlices, { GapOf(affine) }) });
  }
  set.PutItems(tag::SharedGroups, { shared });

  // Frames are indexed by their segment, then by their position.
  const std::string organization = NewUid();
  const auto        dimension = [&](std::uint32_t index, std::uint32_t group) {
    const auto pointer = [](std::uint32_t to) {
      return RawBytes<std::uint16_t>({ static_cast<std::uint16_t>(to >> 16), static_cast<std::uint16_t>(to) });
    };
    return TagWriter()
      .Put(0x00209164, "UI", organization)
      .Put(0x00209165, "AT", pointer(index))
      .Put(0x00209167, "AT", pointer(group));
  };
  set.PutItems(0x00209221, { TagWriter().Put(0x00209164, "UI", organization) });
  set.PutItems(
    0x00209222,
    { dimension(tag::ReferencedSegment, tag::SegmentIdentification), dimension(tag::Position, tag::PlanePosition) });
}

TagWriter
SegmentItem(std::size_t number, const SegmentLook & look, const Volume & labels)
{
  const TagWriter tissue = Code("85756007", "SCT", "Tissue");
  TagWriter       segment;
  segment.PutShort(tag::SegmentNumber, number);
  segment.Put(tag::SegmentLabel, "LO", AsLongString(look.name));
  if (FirstLetters(look.name, 64) != look.name)
  {
    segment.Put(0x00620006, "ST", OnOneLine(FirstLetters(look.name, 1024))); // The description.
  }
  segment.Put(0x00620008, "CS", "SEMIAUTOMATIC").Put(0x00620009, "LO", labels.algorithm);
  segment.PutItems(0x00620003, { tissue }).PutItems(0x0062000F, { tissue });
  std::vector<float> rgb(3);
  std::istringstream color(look.color);
  color.imbue(std::locale::classic());
  if (color >> rgb[0] >> rgb[1] >> rgb[2] &&
      std::all_of(rgb.begin(), rgb.end(), [](float part) { return part >= 0 && part <= 1; }))
  {
    segment.Put(tag::SegmentColor, "US", RawBytes(gdcm::SurfaceHelper::RGBToRecommendedDisplayCIELab(rgb, 1.0F)));
  }
  return segment;
}

TagWriter
FrameItem(std::uint32_t segment, std::uint32_t rank, const DicomSlice & slice)
{
  TagWriter source = ReferenceTo(slice);
  if (slice.frame > 0)
  {
    source.Put(0x00081160, "IS", Text(slice.frame));
  }
  source.PutItems(0x0040A170, { Code("121322", "DCM", "Source image for image processing operation") });
  source.Put(0x0028135A, "CS", slice.isTile ? "NO" : "YES");
  TagWriter frame;
  frame.PutItems(
    0x00089124,
    { TagWriter().PutItems(0x00082112, { source }).PutItems(0x00089215, { Code("113076", "DCM", "Segmentation") }) });
  frame.PutItems(tag::FrameContent, { TagWriter().Put(0x00209157, "UL", RawBytes<std::uint32_t>({ segment, rank })) });
  frame.PutItems(tag::PlanePosition,
                 { TagWriter().PutDecimals(tag::Position, { slice.position.begin(), slice.position.end() }) });
  return frame.PutItems(tag::SegmentIdentification, { TagWriter().PutShort(tag::ReferencedSegment, segment) });
}

/** Only frames that hold something are written, but a SEG needs at least one. */
void
PutFrames(TagWriter &                       set,
          const Volume &                    labels,
          const std::vector<SourceFrame> &  sources,
          const std::vector<std::int64_t> & values)
{
  const Volume                         whole = labels.As(Scalar::Int32);
  const std::size_t                    pixels = labels.geometry.size[0] * labels.geometry.size[1];
  std::map<std::size_t, std::uint32_t> ranks;
  for (std::size_t source = 0; source < sources.size(); ++source)
  {
    const std::int32_t * first = whole.Data<std::int32_t>() + sources[source].slice * pixels;
    if (std::any_of(first, first + pixels, [](std::int32_t value) { return value != 0; }))
    {
      ranks.emplace(source, ranks.size() + 1);
    }
  }
  const bool isEmpty = ranks.empty();
  if (isEmpty)
  {
    ranks[0] = 1;
  }
  std::vector<TagWriter> frames;
  std::string            bits;
  for (std::uint32_t place = 0; place < values.size(); ++place)
  {
    for (const auto & [source, rank] : ranks)
    {
      const auto [slice, thickness] = sources[source];
      const std::int32_t * first = whole.Data<std::int32_t>() + slice * pixels;
      if (!isEmpty && std::find(first, first + pixels, values[place]) == first + pixels)
      {
        continue;
      }
      // Frames follow each other bit by bit.
      bits.resize(((frames.size() + 1) * pixels + 7) / 8);
      for (std::size_t pixel = 0, bit = frames.size() * pixels; pixel < pixels; ++pixel, ++bit)
      {
        bits[bit / 8] |= static_cast<char>((first[pixel] == values[place]) << bit % 8);
      }
      frames.push_back(FrameItem(place + 1, rank, labels.dicom.slices[slice]));
      if (sources.size() < labels.dicom.slices.size())
      {
        frames.back().PutItems(tag::PixelMeasures, { Measures(labels.geometry, thickness) });
      }
    }
  }
  if (static_cast<double>(bits.size()) > 4e9)
  {
    Fail("its frames pass DICOM's limit of 4 GB");
  }
  set.Put(tag::NumberOfFrames, "IS", Text(frames.size()))
    .PutItems(tag::PerFrameGroups, frames)
    .Put(tag::PixelData, "OB", bits);
}
} // namespace

std::map<std::uint32_t, std::string>
InheritedTags(const Tags & tags)
{
  std::vector<std::uint32_t> elements{ tag::SeriesUid, tag::LossyCompression };
  for (const Inherited & inherited : inheritedTags)
  {
    elements.push_back(inherited.tag);
  }
  std::map<std::uint32_t, std::string> kept{ { tag::CharacterSet, utf8 } };
  for (const std::uint32_t element : elements)
  {
    if (const std::string value = tags.Words(element); !value.empty())
    {
      kept[element] = FirstLetters(value, 1024);
    }
  }
  return kept;
}

std::vector<std::string>
LossesOfSeg(const std::string & path, const Volume & labels)
{
  std::vector<std::string> losses;
  for (const auto & [value, look] : labels.segments)
  {
    if (const std::string kept = AsLongString(look.name); kept != look.name)
    {
      losses.push_back(Text("In ",
                            path,
                            " the name of label ",
                            value,
                            " was cut or changed to \"",
                            kept,
                            "\": a SEG holds 1 to 64 letters on one line, and no backslash."));
    }
  }
  return losses;
}

void
WriteSeg(const std::string & path, const Volume & labels)
{
  std::vector<std::int64_t> values;
  std::vector<TagWriter>    segments;
  for (const auto & [value, look] :
       labels.segments.empty() ? decltype(labels.segments){ { 1, { "Label 1", "" } } } : labels.segments)
  {
    values.push_back(value);
    segments.push_back(SegmentItem(values.size(), look, labels));
  }
  TagWriter set;
  PutSource(set, labels);
  PutIdentity(set, labels);
  const std::vector<SourceFrame> sources = SourceFramesOf(labels);
  PutLayout(set, labels.geometry, sources.size() == labels.dicom.slices.size());
  PutFrames(set.PutItems(tag::Segments, segments), labels, sources, values);
  set.Save(path);
}
} // namespace varseg
