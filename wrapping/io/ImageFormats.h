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

/** Why a file cannot be read, with a remedy of its own. A reader's other errors give the cause alone. */
class Advice : public Error
{
public:
  using Error::Error;
};

/** By the name's ending, in any case. */
Format
FormatOfName(const std::string & path);

/** By the file's first bytes, for a file whose name says nothing or says something else. */
Format
FormatOfContent(const std::string & path);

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

/** The header's geometry, type and text fields, without pixels. Refuses sizes past the limits. */
Volume
DescribeFile(itk::ImageIOBase & io);

/** Refuses a volume that the memory cannot hold; else allocates it. */
void
Allocate(Volume & volume);

/** An ITK exception's cause on one line, without source file, class or address. */
std::string
CauseOf(const itk::ExceptionObject & error);
} // namespace varseg
