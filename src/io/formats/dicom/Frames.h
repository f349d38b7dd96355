// SPDX-License-Identifier: Apache-2.0
#pragma once

// Every DICOM image is a list of frames, whether they come from one file or from many.

#include "io/Format.h"
#include "io/formats/dicom/Tags.h"

namespace varseg
{
struct DicomFile
{
  enum class Content
  {
    Image,
    Dose,
    Segmentation,
    Structures
  };

  std::string path;
  Content     content{ Content::Image };
  std::string sopClass;
  std::string sopInstance;
  std::string seriesUid;
  std::string description;
  std::string seriesNumber;
  /** Tells a Dixon series' water from its fat, or a magnitude from a phase. */
  std::string imageType;
  std::size_t frameCount{ 1 };
  /** Of a frame, or of a mosaic's tile. */
  std::size_t  width{ 0 };
  std::size_t  height{ 0 };
  unsigned int channels{ 1 };
  Scalar       scalar{ Scalar::UInt8 };
  bool         isInverted{ false };
  bool         isMosaic{ false };
  /** The different pixel widths of an ultrasound's panes. */
  std::vector<double> paneSpacings;
};

struct DicomFrame
{
  std::shared_ptr<const DicomFile> file;
  /** From 0. */
  std::size_t number{ 0 };
  /** Where a mosaic's tile begins. */
  std::size_t left{ 0 };
  std::size_t top{ 0 };

  std::optional<Vector3> position;
  /** The directions of a row and of a column. */
  std::array<Vector3, 2>               axes{ Vector3{ 1, 0, 0 }, Vector3{ 0, 1, 0 } };
  std::optional<std::array<double, 2>> spacing;
  /** 0 if not stated. */
  double thickness{ 0.0 };
  double gap{ 0.0 };

  double       slope{ 1.0 };
  double       intercept{ 0.0 };
  unsigned int segment{ 0 };
  double       instance{ 0.0 };
  /** What may tell frames at one position apart: time points, echoes and the like, the most telling first. */
  std::vector<double> repeats;

  Vector3
  Normal() const
  {
    return Normalized(Cross(axes[0], axes[1]));
  }
  /** With this step to the next slice. */
  Affine
  Placement(const Vector3 & step) const;
};

using DicomFrames = std::vector<DicomFrame>;

/** Empty for an object without pixels, apart from a structure set, which has one frame of no size. */
DicomFrames
FramesOf(const std::string & path, const Tags & tags);

/** A file's pixels, a frame at a time. */
class DicomPixels
{
public:
  explicit DicomPixels(const std::string & path);

  /** The stored values in the file's `scalar`; colours as interleaved RGB. */
  Volume
  Read(const DicomFrame & frame);

  const Tags tags;

private:
  Volume
  Decode(const DicomFile & file, std::size_t number) const;
  Volume
  Unpack(const DicomFile & file, std::size_t number) const;

  std::vector<std::string> m_Compressed;
  /** A mosaic's tiles share one frame. */
  Volume                     m_Last;
  std::optional<std::size_t> m_LastNumber;
};

/** The type that the samples are stored in. */
Scalar
StoredType(const Tags & tags);
} // namespace varseg
