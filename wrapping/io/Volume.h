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
  /** A PNG or JPEG, which has no place in the world. */
  bool isPicture{ false };
  /** The header's text fields. */
  std::map<std::string, std::string> fields;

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
};

/** Spacing 1, origin 0 and no rotation. */
Geometry
PlainGeometry(const std::vector<std::size_t> & size);

/** Drops last axes, or adds ones of size 1. */
Geometry
WithDimension(const Geometry & geometry, std::size_t dimension);
} // namespace varseg
