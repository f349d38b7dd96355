// SPDX-License-Identifier: Apache-2.0
#include "io/formats/nifti/Header.h"

#include "grid/Message.h"
#include "grid/Scalars.h"

namespace varseg
{
namespace
{
struct Slot
{
  std::size_t offset;
  Scalar      type;
};

/** In the order of Field, for each version. */
constexpr Slot slots[][2] = {
  { { 40, Scalar::Int16 }, { 16, Scalar::Int64 } },    { { 70, Scalar::Int16 }, { 12, Scalar::Int16 } },
  { { 72, Scalar::Int16 }, { 14, Scalar::Int16 } },    { { 76, Scalar::Float }, { 104, Scalar::Double } },
  { { 108, Scalar::Float }, { 168, Scalar::Int64 } },  { { 112, Scalar::Float }, { 176, Scalar::Double } },
  { { 116, Scalar::Float }, { 184, Scalar::Double } }, { { 123, Scalar::UInt8 }, { 500, Scalar::Int32 } },
  { { 68, Scalar::Int16 }, { 504, Scalar::Int32 } },   { { 136, Scalar::Float }, { 216, Scalar::Double } },
  { { 252, Scalar::Int16 }, { 344, Scalar::Int32 } },  { { 254, Scalar::Int16 }, { 348, Scalar::Int32 } },
  { { 256, Scalar::Float }, { 352, Scalar::Double } }, { { 280, Scalar::Float }, { 400, Scalar::Double } }
};

constexpr std::size_t originatorAt = 253;
constexpr std::size_t firstMagic = 344;
constexpr std::size_t secondMagic = 4;
} // namespace

std::size_t
NiftiHeader::SizeOfHeader(const std::string & start)
{
  for (const Endian order : { Endian::Little, Endian::Big })
  {
    if (const auto size = NumberAt<std::uint32_t>(start, 0, order); size == firstSize || size == secondSize)
    {
      return size;
    }
  }
  Fail("its header is not that of NIfTI");
}

NiftiHeader::NiftiHeader(std::string bytes)
  : m_Bytes(std::move(bytes))
{
  if (SizeOfHeader(m_Bytes) != m_Bytes.size())
  {
    Fail("its header is cut short");
  }
  m_Order = NumberAt<std::uint32_t>(m_Bytes, 0, Endian::Little) == m_Bytes.size() ? Endian::Little : Endian::Big;
  if (!IsSecondVersion() && !IsOneFile() && m_Bytes.compare(firstMagic, 3, "ni1") != 0)
  {
    const std::string originator = m_Bytes.substr(originatorAt, 6);
    // Analyze keeps other things where NIfTI has these.
    for (const Field field : { Units, Intent, TimeOffset, QformCode, SformCode })
    {
      Set(field, 0);
    }
    PlaceBySpmOrigin(originator);
  }
}

void
NiftiHeader::PlaceBySpmOrigin(const std::string & originator)
{
  std::array<double, 3> origin{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    origin[axis] = NumberAt<std::int16_t>(originator, 2 * axis, m_Order);
    const double size = std::max(Get(Dimensions, axis + 1), 1.0);
    // Other programs keep text there.
    if (origin[axis] <= -size || origin[axis] >= 2 * size)
    {
      return;
    }
  }
  if (origin == std::array<double, 3>{})
  {
    return;
  }
  for (std::size_t entry = 0; entry < 12; ++entry)
  {
    const std::size_t row = entry / 4;
    const double      spacing = std::abs(Get(Spacings, row + 1));
    // The first axis runs to the patient's left, and voxels count from 1.
    const double step = (row == 0 ? -1 : 1) * (std::isnormal(spacing) ? std::min(spacing, 1e30) : 1.0);
    Set(Sform, entry % 4 == row ? step : entry % 4 == 3 ? step * (1 - origin[row]) : 0.0, entry);
  }
  constexpr double aligned = 2;
  Set(SformCode, aligned);
  m_Bytes.replace(firstMagic, 4, std::string("ni1\0", 4));
}

NiftiHeader::NiftiHeader(bool isSecondVersion, bool isOneFile)
  : m_Bytes(isSecondVersion ? secondSize : firstSize, '\0')
{
  m_Bytes.replace(0, 4, BytesOf(static_cast<std::uint32_t>(m_Bytes.size()), m_Order));
  const std::string magic =
    std::string(isOneFile ? "n+" : "ni") + (isSecondVersion ? std::string("2\0\r\n\x1A\n", 6) : std::string("1"));
  m_Bytes.replace(isSecondVersion ? secondMagic : firstMagic, magic.size(), magic);
}

double
NiftiHeader::Get(Field field, std::size_t place) const
{
  const Slot & slot = slots[field][IsSecondVersion()];
  return WithType(slot.type, static_cast<void *>(nullptr), [&](auto * typed) {
    using T = std::remove_pointer_t<decltype(typed)>;
    return static_cast<double>(NumberAt<T>(m_Bytes, slot.offset + place * sizeof(T), m_Order));
  });
}

void
NiftiHeader::Set(Field field, double value, std::size_t place)
{
  const Slot & slot = slots[field][IsSecondVersion()];
  WithType(slot.type, static_cast<void *>(nullptr), [&](auto * typed) {
    using T = std::remove_pointer_t<decltype(typed)>;
    m_Bytes.replace(slot.offset + place * sizeof(T), sizeof(T), BytesOf(static_cast<T>(value), m_Order));
  });
}

bool
NiftiHeader::IsOneFile() const
{
  return m_Bytes.compare(IsSecondVersion() ? secondMagic : firstMagic, 2, "n+") == 0;
}
} // namespace varseg
