#pragma once

#include "itkVariationalSegmentationJob.h"

#include <memory>

namespace varseg
{
/** Remarks for the user about the files. */
struct Remarks
{
  std::vector<std::string> warnings;
  std::vector<std::string> notices;
};

struct SegmentLook
{
  std::string name;
  /** Three numbers from 0 to 1. */
  std::string colour;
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
  /** The channels are red, green and blue, or one grey; `hasAlpha` says that one more follows. */
  bool isColour{ false };
  bool hasAlpha{ false };
  /** A PNG, a JPEG or a bare array has no place in the world. */
  bool hasPosition{ true };
  /** The header's text fields. */
  std::map<std::string, std::string> fields;
  /** The header of the NIfTI file that it came from, if any. */
  std::string niftiHeader;
  /** What its labels are called, if it came from a Slicer segmentation. */
  std::map<std::int64_t, SegmentLook> segments;

  Volume() = default;
  /** Allocates without initialising. */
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
