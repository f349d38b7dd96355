// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkVariationalSegmentationJob.h"

#include <array>
#include <memory>

namespace varseg
{
/** Remarks for the user about the files. */
struct Remarks
{
  std::vector<std::string> warnings;
  std::vector<std::string> notices;

  void
  Add(const Remarks & more)
  {
    warnings.insert(warnings.end(), more.warnings.begin(), more.warnings.end());
    notices.insert(notices.end(), more.notices.begin(), more.notices.end());
  }
};

struct SegmentLook
{
  std::string name;
  /** Three numbers from 0 to 1. */
  std::string color;
};

/** The DICOM frame that one slice came from. */
struct DicomSlice
{
  std::string sopClass;
  std::string sopInstance;
  /** From 1; 0 in a file of one frame. */
  std::size_t           frame{ 0 };
  std::array<double, 3> position{};
  /** It is only a part of that frame, a mosaic. */
  bool isTile{ false };
};

/** What ties a result to a DICOM image. */
struct DicomSource
{
  /** The patient's, study's and series' text elements, under group << 16 | element. */
  std::map<std::uint32_t, std::string> tags;
  /** Empty unless each slice has a position. Where frames lie unevenly, neighbouring slices share the nearest one. */
  std::vector<DicomSlice> slices;

  /** The first slice of each frame, and at the end the number of slices; of the first `count`. */
  std::vector<std::size_t>
  FrameBounds(std::size_t count) const;
};

/** An image whose dimension and pixel type are known only at run time. Copies share their pixels. */
struct Volume
{
  Geometry              geometry;
  Scalar                scalar{ Scalar::Float };
  unsigned int          channels{ 1 };
  std::shared_ptr<void> pixels;

  /** What messages call it, usually its path. */
  std::string name;
  /** Where it was read from, and the files behind that path: a folder's slices, or both of a pair. */
  std::string              path;
  std::vector<std::string> parts;
  /** The last axis counts classes or channels, and is no length or time. */
  bool endsInList{ false };
  /** The channels are red, green and blue, or one grey; `hasAlpha` says that one more follows. */
  bool isColor{ false };
  bool hasAlpha{ false };
  /** A PNG, a JPEG or a bare array has no place in the world. */
  bool hasPosition{ true };
  /** A TIFF may have a voxel size, but no origin or orientation. */
  bool hasOrigin{ true };
  /** Whether the file says what unit its lengths are in. The geometry is in millimetres either way. */
  bool statesUnit{ false };
  /** Where other programs put the same voxels: by a NIfTI's other form, or without heeding the unit. A mask that such a
   * program made lies there. */
  std::vector<Geometry> otherGrids;
  /** The header's text fields. */
  std::map<std::string, std::string> fields;
  /** The header of the NIfTI file that it came from, if any. */
  std::string niftiHeader;
  /** The caller gave that header in place of a geometry. */
  bool        awaitsPlacing{ false };
  DicomSource dicom;
  /** What its labels are called, if it came from a segmentation. */
  std::map<std::int64_t, SegmentLook> segments;
  /** The same labels in the order of the segmentation's list. */
  std::vector<std::int64_t> segmentOrder;
  /** The method behind a result, for formats that record it. */
  std::string algorithm;

  Volume() = default;
  /** All 0. Pages that stay so cost no memory. */
  Volume(Geometry grid, Scalar type, unsigned int channelCount = 1);

  unsigned int
  Dimension() const
  {
    return static_cast<unsigned int>(geometry.size.size());
  }
  std::size_t
  Bytes() const;
  ImageView
  View() const
  {
    return { geometry, pixels.get(), scalar, channels };
  }

  template <typename T>
  T *
  Data() const
  {
    return static_cast<T *>(pixels.get());
  }

  /** The same values in another type; shares the pixels if that is the type already. */
  Volume
  As(Scalar type) const;
  /** Some of the channels, as plain numbers unless there are three colours. */
  Volume
  Channels(unsigned int first, unsigned int count) const;
  /** One entry of the last axis, without that axis; shares the pixels. */
  Volume
  Entry(std::size_t index) const;
  /** The lowest and highest value, leaving out NaN; 0 counts as one of them. */
  std::pair<double, double>
  Range() const;
};

/** Spacing 1, origin 0 and no rotation. */
Geometry
PlainGeometry(const std::vector<std::size_t> & size);

/** Drops last axes, or adds ones of size 1. */
Geometry
WithDimension(const Geometry & geometry, std::size_t dimension);

/** Drops last axes of size 1 beyond the third. */
Geometry
WithoutSpareAxes(Geometry geometry);
} // namespace varseg
