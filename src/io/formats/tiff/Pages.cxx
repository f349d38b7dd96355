// SPDX-License-Identifier: Apache-2.0
#include "io/formats/tiff/Pages.h"

#include "grid/Frame.h"
#include "grid/Limits.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Format.h"
#include "io/formats/Bytes.h"
#include "io/formats/Damage.h"
#include "io/formats/tiff/Library.h"

#include <fstream>

namespace varseg
{
namespace
{
template <typename T>
T
TagOr(TIFF * file, std::uint32_t tag, T fallback)
{
  TIFFGetField(file, tag, &fallback);
  return fallback;
}

std::shared_ptr<void>
OpenTiff(const std::string & path, const char * mode)
{
  TIFF * file = TIFFOpen(path.c_str(), mode);
  if (!file)
  {
    Fail("libtiff cannot open it");
  }
  return std::shared_ptr<TIFF>(file, TIFFClose);
}

TiffPage
CurrentPage(TIFF * file)
{
  TiffPage page{ TIFFCurrentDirOffset(file),
                 TagOr<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH, 0),
                 TagOr<std::uint32_t>(file, TIFFTAG_IMAGELENGTH, 0),
                 TagOr<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL, 1),
                 TagOr<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE, 1),
                 TagOr<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
                 TagOr<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK),
                 (TagOr<std::uint32_t>(file, TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0 };
  if (const auto compression = TagOr<std::uint16_t>(file, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
      !page.isThumbnail && !TIFFIsCODECConfigured(compression))
  {
    throw Advice(Text("its compression, number ",
                      compression,
                      ", is not one that ITK's libtiff has. Save it with deflate, LZW or none"));
  }
  return page;
}

TiffTags
CurrentTags(TIFF * file, const TiffPage & page)
{
  TiffTags tags{ TagOr<const char *>(file, TIFFTAG_IMAGEDESCRIPTION, ""),
                 { TagOr(file, TIFFTAG_XRESOLUTION, 0.0F), TagOr(file, TIFFTAG_YRESOLUTION, 0.0F) } };
  if (const auto unit = TagOr<std::uint16_t>(file, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE); unit > RESUNIT_NONE)
  {
    tags.isInInches = unit == RESUNIT_INCH;
    tags.millimetersPerUnit = tags.isInInches ? 25.4 : 10.0;
  }
  tags.isBottomUp = TagOr<std::uint16_t>(file, TIFFTAG_ORIENTATION, 0) == ORIENTATION_BOTLEFT && !page.IsConverted();
  std::uint16_t   extras = 0;
  std::uint16_t * kinds = nullptr;
  tags.hasAlpha =
    TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &extras, &kinds) && extras == 1 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  std::array<std::uint16_t *, 3> map{};
  if (page.photometric == PHOTOMETRIC_PALETTE && page.bits <= 16 && page.samples == 1 &&
      TIFFGetField(file, TIFFTAG_COLORMAP, &map[0], &map[1], &map[2]))
  {
    for (std::size_t value = 0; value < std::size_t{ 1 } << page.bits; ++value)
    {
      tags.palette.push_back({ map[0][value], map[1][value], map[2][value] });
    }
  }
  return tags;
}

float
FloatOfHalf(std::uint16_t half)
{
  const int   exponent = half >> 10 & 0x1F;
  const auto  fraction = static_cast<float>(half & 0x3FF);
  const float special =
    fraction == 0 ? std::numeric_limits<float>::infinity() : std::numeric_limits<float>::quiet_NaN();
  const float size =
    exponent == 0x1F ? special : std::ldexp(fraction + (exponent > 0 ? 1024.0F : 0.0F), std::max(exponent, 1) - 25);
  return half >> 15 ? -size : size;
}

/** Copies a row's samples to every `stride`th place, in the page's type. */
void
Unpack(const TiffPage & page, const unsigned char * row, std::size_t count, char * out, std::size_t stride)
{
  const std::size_t width = SizeOf(page.Type());
  if (page.bits == 8 * width && stride == 1)
  {
    std::memcpy(out, row, count * width);
    return;
  }
  for (std::size_t sample = 0; sample < count; ++sample, out += stride * width)
  {
    if (page.bits == 8 * width)
    {
      std::memcpy(out, row + sample * width, width);
    }
    else if (page.Type() == Scalar::Float)
    {
      *reinterpret_cast<float *>(out) = FloatOfHalf(reinterpret_cast<const std::uint16_t *>(row)[sample]);
    }
    else
    {
      unsigned int value = 0;
      for (std::size_t bit = sample * page.bits; bit < (sample + 1) * page.bits; ++bit)
      {
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
      }
      WithType(page.Type(), static_cast<void *>(out), [value](auto * typed) { *typed = value; });
    }
  }
}

/** Strips are tiles as wide as the page. */
void
ReadTiles(TIFF * file, const TiffPage & page, char * samples)
{
  const bool        isTiled = TIFFIsTiled(file) != 0;
  const bool        isPlanar = TagOr<std::uint16_t>(file, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  const std::size_t across = isTiled ? TagOr<std::uint32_t>(file, TIFFTAG_TILEWIDTH, 0) : page.width;
  const std::size_t down = isTiled ? TagOr<std::uint32_t>(file, TIFFTAG_TILELENGTH, 0)
                                   : std::min(TagOr(file, TIFFTAG_ROWSPERSTRIP, page.height), page.height);
  const std::size_t together = isPlanar ? 1 : page.samples;
  const std::size_t rowBytes = (across * together * page.bits + 7) / 8;
  if (across == 0 || down == 0 || static_cast<double>(across) * static_cast<double>(down) > maxVoxels)
  {
    Fail("its tiles claim ", across, " by ", down, " pixels");
  }
  const std::unique_ptr<unsigned char[]> tile(new unsigned char[rowBytes * down]);
  std::uint32_t                          number = 0;
  for (std::size_t sample = 0; sample < page.samples; sample += together)
  {
    for (std::size_t top = 0; top < page.height; top += down)
    {
      const std::size_t rows = std::min(down, page.height - top);
      for (std::size_t left = 0; left < page.width; left += across)
      {
        const auto bytes = static_cast<tmsize_t>(rowBytes * (isTiled ? down : rows));
        if ((isTiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(file, number++, tile.get(), bytes) != bytes)
        {
          Fail("it holds fewer voxels than its header says");
        }
        for (std::size_t row = 0; row < rows; ++row)
        {
          const std::size_t first = ((top + row) * page.width + left) * page.samples + sample;
          Unpack(page,
                 tile.get() + row * rowBytes,
                 std::min(across, page.width - left) * together,
                 samples + first * SizeOf(page.Type()),
                 page.samples / together);
        }
      }
    }
  }
}
} // namespace

bool
TiffPage::IsLike(const TiffPage & other) const
{
  return width == other.width && height == other.height && samples == other.samples && bits == other.bits &&
         Type() == other.Type() && IsConverted() == other.IsConverted();
}

bool
TiffPage::IsConverted() const
{
  return photometric == PHOTOMETRIC_SEPARATED || photometric == PHOTOMETRIC_YCBCR || photometric == PHOTOMETRIC_CIELAB;
}

Scalar
TiffPage::Type() const
{
  const bool isReal = sampleFormat == SAMPLEFORMAT_IEEEFP;
  const bool isSigned = sampleFormat == SAMPLEFORMAT_INT;
  const bool isWholeBytes = bits == 16 || bits == 32 || bits == 64 || (bits == 8 && !isReal);
  if (sampleFormat > SAMPLEFORMAT_VOID || !(isWholeBytes || (bits > 0 && bits < 16 && !isReal && !isSigned)))
  {
    throw Advice(Text("its samples, of ",
                      bits,
                      " bits in format ",
                      sampleFormat,
                      ", are not supported. Save it with integers or floats"));
  }
  return IsConverted() ? Scalar::UInt8 : ScalarOfWidth((bits + 7) / 8, isSigned, isReal);
}

TiffPages::TiffPages(const std::string & path)
  : m_Path(path)
{
  if (std::ifstream stream(path, std::ios::binary); IsCutTiff(stream))
  {
    Fail("it is cut short");
  }
  // Neither mapped, nor with its strips cut up, so that their offsets are the file's own.
  m_File = OpenTiff(path, "rmc");
  auto * file = static_cast<TIFF *>(m_File.get());
  pages.push_back(CurrentPage(file));
  tags = CurrentTags(file, pages[0]);
  while (!TIFFLastDirectory(file))
  {
    if (!TIFFReadDirectory(file))
    {
      Fail("its page ", pages.size() + 1, " cannot be read");
    }
    pages.push_back(CurrentPage(file));
  }
}

void
TiffPages::Read(const TiffPage & page, char * samples) const
{
  auto * file = static_cast<TIFF *>(m_File.get());
  if (!TIFFSetSubDirectory(file, page.offset))
  {
    Fail("one of its pages cannot be read");
  }
  if (!page.IsConverted())
  {
    ReadTiles(file, page, samples);
    return;
  }
  std::vector<std::uint32_t> colors(std::size_t{ page.width } * page.height);
  if (!TIFFReadRGBAImageOriented(file, page.width, page.height, colors.data(), ORIENTATION_TOPLEFT, 1))
  {
    Fail("libtiff cannot turn its colours into RGB");
  }
  std::memcpy(samples, colors.data(), 4 * colors.size());
  Reorder(samples, 4 * colors.size(), 4, Endian::Little);
}

void
TiffPages::ReadBehindFirst(std::size_t plane, char * samples) const
{
  auto *            file = static_cast<TIFF *>(m_File.get());
  const TiffPage &  page = pages[0];
  const std::size_t width = SizeOf(page.Type());
  const auto        bytes = static_cast<std::streamsize>(width * page.width * page.height * page.samples);
  const auto *      offsets = TagOr<const std::uint64_t *>(file, TIFFTAG_STRIPOFFSETS, nullptr);
  const bool        isPlanar = TagOr<std::uint16_t>(file, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  const bool        isPlain = offsets && !TIFFIsTiled(file) && page.bits == 8 * width && !page.IsConverted() &&
                       (page.samples == 1 || !isPlanar) &&
                       TagOr<std::uint16_t>(file, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE;
  if (std::ifstream stream(m_Path, std::ios::binary);
      !isPlain || !stream.seekg(static_cast<std::streamoff>(offsets[0] + plane * bytes)).read(samples, bytes))
  {
    Fail("it holds fewer planes than its description says");
  }
  Reorder(samples, bytes, width, TIFFIsBigEndian(file) ? Endian::Big : Endian::Little);
}

void
WriteTiffPages(const std::string & path, const Volume & planes, const TiffTags & tags)
{
  const auto        owner = OpenTiff(path, static_cast<double>(planes.Bytes()) > 4e9 ? "w8" : "w");
  auto *            file = static_cast<TIFF *>(owner.get());
  const auto        width = static_cast<std::uint32_t>(planes.geometry.size[0]);
  const auto        height = static_cast<std::uint32_t>(planes.geometry.size[1]);
  const std::size_t bytes = SizeOf(planes.scalar) * width * height;
  const bool        isSigned = CanHold(planes.scalar, -1);
  const int         format = planes.scalar >= Scalar::Float ? SAMPLEFORMAT_IEEEFP
                             : isSigned                     ? SAMPLEFORMAT_INT
                                                            : SAMPLEFORMAT_UINT;
  for (std::size_t first = 0; first < planes.Bytes(); first += bytes)
  {
    TIFFSetField(file, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(file, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(file, TIFFTAG_ROWSPERSTRIP, height);
    TIFFSetField(file, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * SizeOf(planes.scalar)));
    TIFFSetField(file, TIFFTAG_SAMPLEFORMAT, format);
    TIFFSetField(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(file, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(file, TIFFTAG_XRESOLUTION, tags.resolution[0]);
    TIFFSetField(file, TIFFTAG_YRESOLUTION, tags.resolution[1]);
    TIFFSetField(file, TIFFTAG_RESOLUTIONUNIT, tags.millimetersPerUnit == 10.0 ? RESUNIT_CENTIMETER : RESUNIT_NONE);
    if (first == 0)
    {
      TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, tags.description.c_str());
    }
    if (TIFFWriteEncodedStrip(file, 0, planes.Data<char>() + first, static_cast<tmsize_t>(bytes)) < 0 ||
        !TIFFWriteDirectory(file))
    {
      Fail("libtiff could not write it");
    }
  }
}
} // namespace varseg
