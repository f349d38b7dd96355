// SPDX-License-Identifier: Apache-2.0
#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Format.h"
#include "io/ImageWriter.h"
#include "io/TextFile.h"
#include "io/formats/nifti/Header.h"
#include "io/Space.h"
#include "io/Path.h"

namespace varseg
{
namespace
{
struct NiftiType
{
  int          code;
  Scalar       scalar;
  unsigned int parts{ 1 };
};

/** In the order of Scalar, then RGB, RGBA and the complex types. */
constexpr NiftiType niftiTypes[] = { { 256, Scalar::Int8 },    { 2, Scalar::UInt8 },       { 4, Scalar::Int16 },
                                     { 512, Scalar::UInt16 },  { 8, Scalar::Int32 },       { 768, Scalar::UInt32 },
                                     { 1024, Scalar::Int64 },  { 1280, Scalar::UInt64 },   { 16, Scalar::Float },
                                     { 64, Scalar::Double },   { 128, Scalar::UInt8, 3 },  { 2304, Scalar::UInt8, 4 },
                                     { 32, Scalar::Float, 2 }, { 1792, Scalar::Double, 2 } };

constexpr double longestAxis = 32767;
constexpr double vectorIntent = 1007;

bool
IsPair(const std::string & path)
{
  return !HasEnding(path, ".nii") && !HasEnding(path, ".nii.gz");
}

std::size_t
EndingAt(const std::string & path)
{
  return path.size() - (HasEnding(path, ".gz") ? 7 : 4);
}

/** A pair's header or voxels, from the name of either. */
std::string
PartOfPair(const std::string & path, const std::string & ending)
{
  if (!IsPair(path))
  {
    return path;
  }
  std::string part = path;
  for (std::size_t i = 0; i < ending.size(); ++i)
  {
    part[EndingAt(path) + i] =
      std::isupper(path.back(), std::locale::classic()) ? std::toupper(ending[i], std::locale::classic()) : ending[i];
  }
  return part;
}

/** One of a pair may be compressed and the other not. */
std::string
ExistingPart(const std::string & path, const std::string & ending)
{
  const std::string part = PartOfPair(path, ending);
  const std::string other = HasEnding(part, ".gz") ? part.substr(0, part.size() - 3) : part + ".gz";
  return std::filesystem::exists(PathOf(part)) || !std::filesystem::exists(PathOf(other)) ? part : other;
}

NiftiHeader
LoadHeader(const std::string & path)
{
  const std::string ending = path.substr(EndingAt(path));
  if (ending != Lowered(ending) && ending.find_first_of("nigzhdrm") != std::string::npos)
  {
    throw Advice("a NIfTI file's ending must be all in lower or all in upper case. Rename it");
  }
  Unzipper          file(ExistingPart(path, ".hdr"), [] {});
  const std::string start = file.Read(4);
  return NiftiHeader(start + file.Read(NiftiHeader::SizeOfHeader(start) - start.size()));
}

class NiftiReader : public Reader
{
public:
  explicit NiftiReader(const Reading & reading)
    : m_Reading(reading)
    , m_Header(LoadHeader(reading.path))
  {}

  Volume
  ReadHeader() override
  {
    const double code = m_Header.Get(NiftiHeader::DataType);
    const auto * type = std::find_if(
      std::begin(niftiTypes), std::end(niftiTypes), [code](const NiftiType & each) { return each.code == code; });
    if (m_Header.Get(NiftiHeader::Dimensions) >= 5)
    {
      m_Planes = static_cast<unsigned int>(std::clamp(m_Header.Get(NiftiHeader::Dimensions, 5), 1.0, 1e6));
    }
    Volume volume;
    volume.name = m_Reading.path;
    volume.parts = { ExistingPart(m_Reading.path, ".hdr"), ExistingPart(m_Reading.path, ".img") };
    volume.niftiHeader = m_Header.Bytes();
    PlaceByNiftiHeader(volume, m_Reading.options.niftiForm, m_Reading.remarks);
    if (type == std::end(niftiTypes) || (type->parts > 1 && m_Planes > 1))
    {
      throw Advice(Text("its pixel type, number ", code, ", is not supported. Save it with integers or floats"));
    }
    volume.scalar = type->scalar;
    volume.channels = type->parts * m_Planes;
    volume.isColor = type->parts >= 3;
    volume.hasAlpha = type->parts == 4;
    return volume;
  }

  void
  ReadVoxels(Volume & volume) override
  {
    const double offset = m_Header.Get(NiftiHeader::VoxelOffset);
    if (!(offset >= 0.0 && offset < 1e12))
    {
      Fail("its header puts the voxels at byte ", offset);
    }
    const std::string path = ExistingPart(m_Reading.path, ".img");
    const std::size_t earliest = IsPair(m_Reading.path) ? 0 : m_Header.Bytes().size() + 4;
    const std::size_t first = std::max(static_cast<std::size_t>(offset), earliest);
    if (!UnzipAtOnce(path, first, volume))
    {
      Unzipper file(path, m_Reading.options.checkInterrupt);
      file.Read(nullptr, first);
      file.Read(volume.Data<char>(), volume.Bytes());
      file.CheckEnd();
    }
    Reorder(volume.Data<char>(), volume.Bytes(), SizeOf(volume.scalar), m_Header.Order());
    Interleave(volume, m_Planes > 1 ? VoxelCount(volume.geometry) : 1);
    Rescale(volume);
  }

private:
  void
  Rescale(Volume & volume) const
  {
    const double slope = m_Header.Get(NiftiHeader::Slope);
    const double stated = m_Header.Get(NiftiHeader::Intercept);
    const double intercept = std::isfinite(stated) ? stated : 0.0;
    if (!std::isnormal(slope) || (slope == 1.0 && intercept == 0.0) || volume.isColor)
    {
      return;
    }
    const auto apply = [&](auto * values) {
      std::transform(values, values + VoxelCount(volume.geometry) * volume.channels, values, [&](double value) {
        return slope * value + intercept;
      });
    };
    volume = volume.As(volume.scalar == Scalar::Float || SizeOf(volume.scalar) <= 2 ? Scalar::Float : Scalar::Double);
    volume.scalar == Scalar::Float ? apply(volume.Data<float>()) : apply(volume.Data<double>());
  }

  Reading      m_Reading;
  NiftiHeader  m_Header;
  unsigned int m_Planes{ 1 };
};

bool
IsFromSecondVersion(const Volume & volume)
{
  return volume.niftiHeader.size() == NiftiHeader::secondSize;
}

void
WriteNifti(const std::string & path, const Volume & volume)
{
  NiftiHeader              header(IsFromSecondVersion(volume), !IsPair(path));
  std::vector<std::size_t> size = volume.geometry.size;
  if (volume.channels > 1)
  {
    size.resize(4, 1);
    size.push_back(volume.channels);
    header.Set(NiftiHeader::Intent, vectorIntent);
  }
  header.Set(NiftiHeader::Dimensions, size.size());
  size.resize(7, 1);
  for (std::size_t axis = 0; axis < size.size(); ++axis)
  {
    header.Set(NiftiHeader::Dimensions, size[axis], axis + 1);
  }
  header.Set(NiftiHeader::DataType, niftiTypes[static_cast<std::size_t>(volume.scalar)].code);
  header.Set(NiftiHeader::BitsPerPixel, 8 * SizeOf(volume.scalar));
  header.Set(NiftiHeader::VoxelOffset, IsPair(path) ? 0 : header.Bytes().size() + 4);
  header.Set(NiftiHeader::Slope, 1.0);
  SetNiftiPlacement(header, volume);

  const Volume      planes = WithChannelsAsAxis(volume);
  const std::string bytes = header.Bytes() + std::string(4, '\0');
  const bool        isZipped = HasEnding(path, ".gz");
  if (IsPair(path))
  {
    WriteBytes(PartOfPair(path, ".hdr"), isZipped, bytes, nullptr, header.Order());
  }
  WriteBytes(PartOfPair(path, ".img"), isZipped, IsPair(path) ? "" : bytes, &planes, header.Order());
}

std::string
ObjectionOfNifti(const std::string & path, const Contents & contents)
{
  const auto & size = contents.image.geometry.size;
  if (*std::max_element(size.begin(), size.end()) > longestAxis && !IsFromSecondVersion(contents.image))
  {
    return Text("NIfTI cannot hold an axis past ", longestAxis, " voxels");
  }
  const std::string ending = path.substr(EndingAt(path));
  return IsPair(path) && ending != Lowered(ending) ? "a pair of .hdr and .img files needs its endings in lower case"
                                                   : "";
}

std::vector<std::string>
LossesOfNifti(const std::string & path, const Volume & labels)
{
  if (!labels.niftiHeader.empty() || !AffineOf(labels.geometry).IsSheared())
  {
    return {};
  }
  return { path + " has sheared slices, which its sform holds and its qform cannot. Programs that take the qform, as "
                  "ITK's do, stack them square. NRRD and MetaImage are exact." };
}
} // namespace

Format
NiftiFormat()
{
  Format format{ "NIfTI",          { ".nii", ".nii.gz", ".hdr", ".img", ".hdr.gz", ".img.gz" },
                 nullptr,          Open<NiftiReader>,
                 ObjectionOfNifti, WriteNifti };
  format.needsIsolation = false;
  format.losses = LossesOfNifti;
  format.isKnownByName = true;
  return format;
}
} // namespace varseg
