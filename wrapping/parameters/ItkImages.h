#pragma once

// Volumes as ITK images and back, sharing their pixels. Front ends run the filters in 2, 3 and 4 dimensions.

#include "io/Volume.h"

#include "itkImage.h"
#include "itkVectorImage.h"

namespace varseg
{
template <unsigned int VDimension>
struct ItkImages
{
  using Base = itk::ImageBase<VDimension>;
  using Primary = itk::VectorImage<float, VDimension>;
  using Labels = itk::Image<std::int32_t, VDimension>;

  /** The images point into the volume, which is first converted in place where its type does not serve. */
  static typename Primary::Pointer
  WrapPrimary(Volume & volume);
  static typename Base::Pointer
  WrapScalars(Volume & volume);
  /** Any of a filter's outputs, on the grid of `like`. */
  static Volume
  Unwrap(itk::DataObject * output, const Volume & like);
};

extern template struct ItkImages<2>;
extern template struct ItkImages<3>;
extern template struct ItkImages<4>;
} // namespace varseg
