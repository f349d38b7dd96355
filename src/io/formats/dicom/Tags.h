// SPDX-License-Identifier: Apache-2.0
#pragma once

// A DICOM file's elements, as GDCM parses them. Its image reader is not used: that guesses where frames disagree, and
// stops the process for objects that it does not expect.

#include "io/Space.h"

#include <string_view>

namespace varseg
{
/** Group << 16 | element. */
namespace tag
{
enum : std::uint32_t
{
  CharacterSet = 0x00080005,
  ImageType = 0x00080008,
  SopClass = 0x00080016,
  SopInstance = 0x00080018,
  Modality = 0x00080060,
  SeriesDescription = 0x0008103E,
  SliceThickness = 0x00180050,
  SpacingBetweenSlices = 0x00180088,
  StudyUid = 0x0020000D,
  SeriesUid = 0x0020000E,
  SeriesNumber = 0x00200011,
  InstanceNumber = 0x00200013,
  Position = 0x00200032,
  Orientation = 0x00200037,
  FrameOfReference = 0x00200052,
  FrameContent = 0x00209111,
  PlanePosition = 0x00209113,
  PlaneOrientation = 0x00209116,
  SamplesPerPixel = 0x00280002,
  Photometric = 0x00280004,
  PlanarConfiguration = 0x00280006,
  NumberOfFrames = 0x00280008,
  Rows = 0x00280010,
  Columns = 0x00280011,
  PixelSpacing = 0x00280030,
  BitsAllocated = 0x00280100,
  BitsStored = 0x00280101,
  HighBit = 0x00280102,
  PixelRepresentation = 0x00280103,
  LossyCompression = 0x00282110,
  PixelMeasures = 0x00289110,
  SegmentationType = 0x00620001,
  Segments = 0x00620002,
  SegmentNumber = 0x00620004,
  SegmentLabel = 0x00620005,
  SegmentIdentification = 0x0062000A,
  ReferencedSegment = 0x0062000B,
  SegmentColor = 0x0062000D,
  StructureSetRois = 0x30060020,
  SharedGroups = 0x52009229,
  PerFrameGroups = 0x52009230,
  FloatPixelData = 0x7FE00008,
  DoublePixelData = 0x7FE00009,
  PixelData = 0x7FE00010
};
} // namespace tag

/** A data set or one item of a sequence. A missing element gives an empty answer, and so does a missing item. */
class Tags
{
public:
  Tags() = default;
  /** Refuses a file that is cut short; is empty for one that is no DICOM. */
  static Tags
  Load(const std::string & path, bool withPixels);

  bool
  IsEmpty() const
  {
    return !m_Set;
  }
  bool
  Has(std::uint32_t tag) const;
  /** Numbers are in this machine's order. It lives as long as this does. */
  std::string_view
  Bytes(std::uint32_t tag) const;
  /** Without padding. */
  std::string
  String(std::uint32_t tag) const;
  /** A name, as UTF-8. */
  std::string
  Words(std::uint32_t tag) const;
  /** Of a decimal or integer string; refuses one that holds anything else. */
  std::vector<double>
  Numbers(std::uint32_t tag) const;
  double
  Number(std::uint32_t tag, double fallback) const;
  /** Of a binary type. */
  template <typename T>
  T
  Binary(std::uint32_t tag, T fallback = 0, std::size_t place = 0) const
  {
    const std::string_view bytes = Bytes(tag);
    if (bytes.size() >= (place + 1) * sizeof(T))
    {
      bytes.copy(reinterpret_cast<char *>(&fallback), sizeof(T), place * sizeof(T));
    }
    return fallback;
  }
  unsigned int
  Short(std::uint32_t tag, std::uint16_t fallback = 0) const
  {
    return Binary(tag, fallback);
  }

  std::vector<Tags>
  Items(std::uint32_t tag) const;
  Tags
  First(std::uint32_t tag) const;

  /** The pieces of compressed pixels. */
  std::vector<std::string_view>
  Fragments() const;
  /** The numbers under a name in Siemens' private header. */
  std::vector<double>
  Siemens(const char * name) const;

  std::string transferSyntax;

private:
  /** A gdcm::DataSet, which keeps what holds it alive. */
  std::shared_ptr<const void> m_Set;
  std::string                 m_CharacterSets;
};

/** Builds a data set. Each element is given with its value representation. */
class TagWriter
{
public:
  TagWriter();

  TagWriter &
  Put(std::uint32_t tag, const char * type, std::string bytes);
  TagWriter &
  PutShort(std::uint32_t tag, std::size_t value);
  TagWriter &
  PutDecimals(std::uint32_t tag, const std::vector<double> & values);
  TagWriter &
  PutItems(std::uint32_t tag, const std::vector<TagWriter> & items);

  /** In explicit little-endian. Throws the bare cause. */
  void
  Save(const std::string & path) const;

private:
  std::shared_ptr<void> m_Set;
};

std::string
NewUid();
} // namespace varseg
