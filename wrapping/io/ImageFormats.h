#pragma once

#include "io/Volume.h"

#include "itkImageIOBase.h"

namespace varseg
{
enum class Format
{
  Unknown,
  Nifti,
  Nrrd,
  Meta,
  Tiff,
  Png,
  Jpeg,
  Dicom
};

/** By the name's ending, in any case. */
Format
FormatOfName(const std::string & path);

/** Null for Format::Unknown. */
itk::ImageIOBase::Pointer
MakeImageIO(Format format);

itk::IOComponentEnum
ComponentTypeOf(Scalar scalar);
Scalar
ScalarOfComponentType(itk::IOComponentEnum type);

/** The region that holds the whole file. */
itk::ImageIORegion
WholeRegion(const itk::ImageIOBase & io);

/** An ITK exception's cause on one line, without source file, class or address. */
std::string
CauseOf(const itk::ExceptionObject & error);
} // namespace varseg
