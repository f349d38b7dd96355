// SPDX-License-Identifier: Apache-2.0
// FreeSurfer's .mgh and .mgz: a big-endian header of 284 bytes, which places the grid by its centre, in RAS.

#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Format.h"
#include "io/Space.h"
#include "io/TextFile.h"
#include "io/formats/Bytes.h"

namespace varseg
{
namespace
{
constexpr std::size_t mghHeaderBytes = 284;

const std::map<std::int32_t, Scalar> mghTypes{ { 0, Scalar::UInt8 },
                                               { 1, Scalar::Int32 },
                                               { 3, Scalar::Float },
                                               { 4, Scalar::Int16 },
                                               { 10, Scalar::UInt16 } };

Vector3
CenterIndex(const std::vector<std::size_t> & size)
{
  return { 0.5 * size[0], 0.5 * size[1], 0.5 * size[2] };
}

class MghReader : public Reader
{
public:
  explicit MghReader(const Reading & reading)
    : m_Reading(reading)
    , m_File(reading.path, reading.options.checkInterrupt)
    , m_Header(m_File.Read(mghHeaderBytes))
  {}

  Volume
  ReadHeader() override
  {
    // Newer files keep an intent in the version's higher bytes.
    if ((Whole(0) & 0xFF) != 1 || mghTypes.count(Whole(5)) == 0)
    {
      Fail("its header is not that of MGH");
    }
    std::vector<std::size_t> size;
    for (std::size_t axis = 0; axis < 4; ++axis)
    {
      size.push_back(std::max(Whole(1 + axis), 0));
    }
    Volume volume;
    volume.geometry = GridOf(size, Placement(size).Turned());
    volume.scalar = mghTypes.at(Whole(5));
    volume.statesUnit = true;
    return volume;
  }

  void
  ReadVoxels(Volume & volume) override
  {
    m_File.Read(volume.Data<char>(), volume.Bytes());
    m_File.CheckEnd();
    Reorder(volume.Data<char>(), volume.Bytes(), SizeOf(volume.scalar), Endian::Big);
  }

private:
  std::int32_t
  Whole(std::size_t place) const
  {
    return NumberAt<std::int32_t>(m_Header, 4 * place, Endian::Big);
  }

  Vector3
  Triple(std::size_t place) const
  {
    const auto real = [&](std::size_t i) { return NumberAt<float>(m_Header, 30 + 12 * place + 4 * i, Endian::Big); };
    return { real(0), real(1), real(2) };
  }

  Affine
  Placement(const std::vector<std::size_t> & size) const
  {
    Affine affine{ { Vector3{ -1, 0, 0 }, Vector3{ 0, 0, -1 }, Vector3{ 0, 1, 0 } } };
    if (NumberAt<std::int16_t>(m_Header, 28, Endian::Big) > 0)
    {
      const Vector3 spacing = Triple(0);
      affine = { { spacing[0] * Triple(1), spacing[1] * Triple(2), spacing[2] * Triple(3) }, Triple(4) };
    }
    else
    {
      m_Reading.remarks.warnings.push_back(m_Reading.path +
                                           " has no valid position, and was taken as coronal at 1 mm.");
    }
    affine.origin = affine(-1.0 * CenterIndex(size));
    return affine;
  }

  Reading     m_Reading;
  Unzipper    m_File;
  std::string m_Header;
};

void
WriteMgh(const std::string & path, const Volume & given)
{
  // Older FreeSurfers lack the unsigned type of 16 bits.
  const Volume volume = given.As(given.scalar == Scalar::UInt16 ? Scalar::Int32 : given.scalar);
  const auto   type =
    std::find_if(mghTypes.begin(), mghTypes.end(), [&](const auto & entry) { return entry.second == volume.scalar; });
  if (type == mghTypes.end() || volume.channels > 1)
  {
    Fail("MGH cannot hold its pixel type");
  }
  const Geometry grid = WithDimension(volume.geometry, 4);
  std::string    header = BytesOf<std::int32_t>(1, Endian::Big);
  for (const std::size_t length : grid.size)
  {
    header += BytesOf(static_cast<std::int32_t>(length), Endian::Big);
  }
  header += BytesOf(type->first, Endian::Big) + std::string(4, '\0') + BytesOf<std::int16_t>(1, Endian::Big);
  const Affine affine = AffineOf(grid).Turned();
  for (const Vector3 & triple : { Vector3{ grid.spacing[0], grid.spacing[1], grid.spacing[2] },
                                  Normalized(affine.steps[0]),
                                  Normalized(affine.steps[1]),
                                  Normalized(affine.steps[2]),
                                  affine(CenterIndex(grid.size)) })
  {
    for (const double number : triple)
    {
      header += BytesOf(static_cast<float>(number), Endian::Big);
    }
  }
  header.resize(mghHeaderBytes);
  WriteBytes(path, !HasEnding(path, ".mgh"), header, &volume, Endian::Big);
}
} // namespace

Format
MghFormat()
{
  Format format{ "MGH", { ".mgz", ".mgh", ".mgh.gz" }, nullptr, Open<MghReader> };
  format.objection = [](const std::string &, const Contents & contents) {
    return std::string(contents.isLabels || contents.image.Dimension() < 4 ? "" : "MGH cannot hold a fifth axis");
  };
  format.write = WriteMgh;
  format.needsIsolation = false;
  return format;
}
} // namespace varseg
