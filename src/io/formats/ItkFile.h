// SPDX-License-Identifier: Apache-2.0
#pragma once

// For the formats where ITK's own reader or writer loses nothing.

#include "io/Format.h"

#include "itkImageIOBase.h"

namespace varseg
{
class ItkReader : public Reader
{
public:
  ItkReader(itk::ImageIOBase * io, const std::string & path);

  Volume
  ReadHeader() override;
  void
  ReadVoxels(Volume & volume) override;

private:
  itk::ImageIOBase::Pointer m_IO;
};

/** A picture has spacing 1 and no position, whatever its dots per inch. */
class PictureReader : public ItkReader
{
public:
  using ItkReader::ItkReader;

  Volume
  ReadHeader() override;
};

void
WriteWithItk(itk::ImageIOBase & io, const std::string & path, const Volume & volume);
} // namespace varseg
