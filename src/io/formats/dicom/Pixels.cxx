// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/isolation/Isolation.h"
#include "io/formats/Bytes.h"
#include "io/formats/dicom/Frames.h"
#include "io/formats/dicom/Syntax.h"

#include "gdcmImage.h"
#include "gdcmSequenceOfFragments.h"

namespace varseg
{
namespace
{
Tags
LoadWithPixels(const std::string & path)
{
  NowReading(path, false);
  return Tags::Load(path, true);
}

/** A frame may be split into several fragments, of which the first begins with its codec's mark. */
std::vector<std::string>
CompressedFrames(const Tags & tags)
{
  const std::vector<std::string_view> fragments = tags.Fragments();
  const double                        count = tags.Number(tag::NumberOfFrames, 1.0);
  std::vector<std::string>            frames;
  for (const std::string_view fragment : fragments)
  {
    const bool isStart = fragment.rfind("\xFF\xD8\xFF", 0) == 0 || fragment.rfind("\xFF\x4F\xFF\x51", 0) == 0 ||
                         fragment.substr(0, 8).find("jP  ") == 4;
    if (frames.empty() || (count > 1 && (isStart || count == static_cast<double>(fragments.size()))))
    {
      frames.emplace_back();
    }
    frames.back() += fragment;
  }
  return frames;
}

Volume
EmptyFrame(const Tags & tags)
{
  return { PlainGeometry({ tags.Short(tag::Columns), tags.Short(tag::Rows) }),
           StoredType(tags),
           tags.Short(tag::SamplesPerPixel, 1) };
}

/** Drops the bits above those stored, which may hold an overlay, and spreads the sign over them. */
void
KeepStoredBits(const Tags & tags, Volume & frame, bool isInverted)
{
  WithType(frame.scalar, frame.pixels.get(), [&](auto * values) {
    using T = std::remove_pointer_t<decltype(values)>;
    if constexpr (std::is_integral_v<T>)
    {
      const unsigned int stored = tags.Short(tag::BitsStored);
      const unsigned int spare = stored == 0 || stored > 8 * sizeof(T) ? 0 : 8 * sizeof(T) - stored;
      for (std::size_t i = 0, count = frame.Bytes() / sizeof(T); i < count && (spare > 0 || isInverted); ++i)
      {
        values[i] = static_cast<T>(static_cast<std::uint64_t>(isInverted ? ~values[i] : values[i]) << spare) >> spare;
      }
    }
  });
}

void
TurnIntoRgb(Volume & frame)
{
  const double levels = std::ldexp(1.0, 8 * static_cast<int>(SizeOf(frame.scalar)));
  WithType(frame.scalar, frame.pixels.get(), [&](auto * pixel) {
    for (std::size_t left = VoxelCount(frame.geometry); left > 0; --left, pixel += 3)
    {
      const double  light = pixel[0];
      const double  blue = pixel[1] - levels / 2;
      const double  red = pixel[2] - levels / 2;
      const Vector3 rgb{ light + 1.402 * red, light - 0.344136 * blue - 0.714136 * red, light + 1.772 * blue };
      std::transform(
        rgb.begin(), rgb.end(), pixel, [&](double part) { return std::clamp(std::round(part), 0.0, levels - 1); });
    }
  });
}

Volume
ThroughPalette(const Tags & tags, const Volume & frame)
{
  const Volume values = frame.As(Scalar::Int32);
  Volume       colors(frame.geometry, Scalar::UInt16, 3);
  for (std::uint32_t part = 0; part < 3; ++part)
  {
    const std::uint32_t    descriptor = 0x00281101 + part;
    const std::uint32_t    table = 0x00281201 + part;
    const int              entries = tags.Short(descriptor) == 0 ? 65536 : static_cast<int>(tags.Short(descriptor));
    const int              first = CanHold(frame.scalar, -1) ? tags.Binary<std::int16_t>(descriptor, 0, 1)
                                                             : tags.Binary<std::uint16_t>(descriptor, 0, 1);
    const std::string_view bytes = tags.Bytes(table);
    if (bytes.size() < static_cast<std::size_t>(entries))
    {
      throw Advice("its palette is segmented or incomplete. Export it as RGB");
    }
    std::vector<std::uint16_t> shades(entries);
    for (int entry = 0; entry < entries; ++entry)
    {
      shades[entry] = bytes.size() >= 2 * shades.size() ? tags.Binary<std::uint16_t>(table, 0, entry)
                                                        : static_cast<std::uint8_t>(bytes[entry]);
    }
    for (std::size_t pixel = 0, count = VoxelCount(frame.geometry); pixel < count; ++pixel)
    {
      const std::int64_t entry = std::int64_t{ values.Data<std::int32_t>()[pixel] } - first;
      colors.Data<std::uint16_t>()[3 * pixel + part] = shades[std::clamp<std::int64_t>(entry, 0, entries - 1)];
    }
  }
  return colors;
}

Volume
TileOf(const Volume & sheet, const DicomFrame & frame)
{
  Volume            tile(PlainGeometry({ frame.file->width, frame.file->height }), sheet.scalar, sheet.channels);
  const std::size_t pixel = SizeOf(sheet.scalar) * sheet.channels;
  for (std::size_t row = 0; row < frame.file->height; ++row)
  {
    std::copy_n(sheet.Data<char>() + ((frame.top + row) * sheet.geometry.size[0] + frame.left) * pixel,
                frame.file->width * pixel,
                tile.Data<char>() + row * frame.file->width * pixel);
  }
  return tile;
}
} // namespace

Scalar
StoredType(const Tags & tags)
{
  const unsigned int bits = tags.Short(tag::BitsAllocated);
  if (bits != 1 && bits != 8 && bits != 12 && bits != 16 && bits != 32 && bits != 64)
  {
    throw Advice(Text("its samples have ", bits, " bits, which is not supported. Export it again"));
  }
  const bool isReal = tags.Has(tag::FloatPixelData) || tags.Has(tag::DoublePixelData);
  return ScalarOfWidth((bits + 7) / 8, tags.Short(tag::PixelRepresentation) == 1 && bits > 1, isReal);
}

DicomPixels::DicomPixels(const std::string & path)
  : tags(LoadWithPixels(path))
  , m_Compressed(CompressedFrames(tags))
{
  if (tags.IsEmpty())
  {
    Fail("GDCM cannot parse ", path);
  }
}

Volume
DicomPixels::Decode(const DicomFile & file, std::size_t number) const
{
  if (m_Compressed.size() < file.frameCount)
  {
    Fail(file.path,
         " holds fewer frames than its header says, in the transfer syntax ",
         DescribeSyntax(tags.transferSyntax));
  }
  if (tags.transferSyntax == "1.2.840.10008.1.2.5" && tags.Short(tag::SamplesPerPixel) > 1 &&
      tags.Short(tag::BitsAllocated) > 8)
  {
    throw Advice("it has run-length colours of over 8 bits, which GDCM decodes wrongly. Export it without compression");
  }
  gdcm::Fragment fragment;
  fragment.SetByteValue(m_Compressed[number].data(), static_cast<std::uint32_t>(m_Compressed[number].size()));
  const gdcm::SmartPointer<gdcm::SequenceOfFragments> sequence = new gdcm::SequenceOfFragments;
  sequence->AddFragment(fragment);
  gdcm::DataElement element{ gdcm::Tag(tag::PixelData) };
  element.SetValue(*sequence);

  Volume     frame = EmptyFrame(tags);
  const auto bits = static_cast<unsigned short>(8 * SizeOf(frame.scalar));
  const auto stored =
    static_cast<unsigned short>(std::clamp<unsigned int>(tags.Short(tag::BitsStored, bits), bits == 8 ? 8 : 1, bits));
  gdcm::Image image;
  image.SetNumberOfDimensions(2);
  image.SetDimension(0, tags.Short(tag::Columns));
  image.SetDimension(1, tags.Short(tag::Rows));
  image.SetPixelFormat(gdcm::PixelFormat(frame.channels, bits, stored, stored - 1, CanHold(frame.scalar, -1)));
  image.SetPhotometricInterpretation(
    frame.channels == 1 ? gdcm::PhotometricInterpretation::MONOCHROME2
                        : gdcm::PhotometricInterpretation::GetPIType(tags.String(tag::Photometric).c_str()));
  const auto syntax = IsHighThroughput(tags.transferSyntax)
                        ? gdcm::TransferSyntax::JPEG2000
                        : gdcm::TransferSyntax::GetTSType(tags.transferSyntax.c_str());
  image.SetTransferSyntax(syntax);
  image.SetDataElement(element);
  // A codec may change its mind about the pixel format, and so about the length.
  std::vector<char> room(4 * frame.Bytes());
  if (syntax == gdcm::TransferSyntax::TS_END || !image.GetBuffer(room.data()) ||
      image.GetBufferLength() != frame.Bytes())
  {
    throw Advice(Text("GDCM cannot decode the pixels of ",
                      file.path,
                      ", whose transfer syntax is ",
                      DescribeSyntax(tags.transferSyntax),
                      ". Export it without compression"));
  }
  std::copy_n(room.data(), frame.Bytes(), frame.Data<char>());
  return frame;
}

Volume
DicomPixels::Unpack(const DicomFile & file, std::size_t number) const
{
  Volume                 frame = EmptyFrame(tags);
  const std::uint32_t    element = frame.scalar == Scalar::Float    ? tag::FloatPixelData
                                   : frame.scalar == Scalar::Double ? tag::DoublePixelData
                                                                    : tag::PixelData;
  const std::string_view all = tags.Bytes(element);
  const std::size_t      pixels = VoxelCount(frame.geometry);
  const std::size_t      bits = tags.Short(tag::BitsAllocated);
  // Two pixels may share their colour, as two lights, a blue and a red.
  const bool isShared = tags.String(tag::Photometric) == "YBR_FULL_422" && frame.channels == 3 && bits == 8 &&
                        pixels % 2 == 0 && all.size() < 3 * pixels * file.frameCount;
  const std::size_t samples = pixels * (isShared ? 2 : frame.channels);
  if (all.size() < (samples * bits * file.frameCount + 7) / 8)
  {
    Fail(file.path, " holds fewer pixels than its header says");
  }
  const auto * bytes = reinterpret_cast<const std::uint8_t *>(all.data());
  if (bits % 8 != 0)
  {
    WithType(frame.scalar, frame.pixels.get(), [&](auto * values) {
      for (std::size_t sample = 0, bit = number * samples * bits; sample < samples; ++sample, bit += bits)
      {
        values[sample] = (bytes[bit / 8] | (bits > 1 ? bytes[bit / 8 + 1] << 8 : 0)) >> bit % 8 & ((1U << bits) - 1);
      }
    });
    return frame;
  }
  bytes += number * samples * bits / 8;
  for (std::size_t sample = 0; isShared && sample < 3 * pixels; ++sample)
  {
    constexpr std::array<std::size_t, 6> source{ 0, 2, 3, 1, 2, 3 };
    frame.Data<std::uint8_t>()[sample] = bytes[sample / 6 * 4 + source[sample % 6]];
  }
  std::copy_n(bytes, isShared ? 0 : frame.Bytes(), frame.Data<std::uint8_t>());
  if (bits > 16 && element == tag::PixelData && tags.transferSyntax == "1.2.840.10008.1.2.2")
  {
    // GDCM has turned big-endian samples in words of 16 bits.
    Reorder(frame.Data<char>(), frame.Bytes(), 2, Endian::Big);
    Reorder(frame.Data<char>(), frame.Bytes(), bits / 8, Endian::Big);
  }
  Interleave(frame, tags.Short(tag::PlanarConfiguration) == 1 && !isShared ? pixels : 1);
  return frame;
}

Volume
DicomPixels::Read(const DicomFrame & frame)
{
  const DicomFile & file = *frame.file;
  if (m_LastNumber != frame.number)
  {
    m_Last = m_Compressed.empty() ? Unpack(file, frame.number) : Decode(file, frame.number);
    m_LastNumber = frame.number;
    KeepStoredBits(tags, m_Last, file.isInverted);
    if (m_Last.channels == 3 && tags.String(tag::Photometric).rfind("YBR_FULL", 0) == 0)
    {
      TurnIntoRgb(m_Last);
    }
    if (m_Last.channels == 1 && file.channels == 3)
    {
      m_Last = ThroughPalette(tags, m_Last);
    }
  }
  if (m_Last.channels != file.channels || m_Last.geometry.size[0] < frame.left + file.width ||
      m_Last.geometry.size[1] < frame.top + file.height)
  {
    Fail("the pixels of ", file.path, " do not match its header");
  }
  return m_Last.geometry.size == std::vector{ file.width, file.height } ? m_Last : TileOf(m_Last, frame);
}
} // namespace varseg
