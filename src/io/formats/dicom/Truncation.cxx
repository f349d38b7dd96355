// SPDX-License-Identifier: Apache-2.0
#include "io/formats/Cursor.h"
#include "io/formats/Damage.h"

namespace varseg
{
namespace
{
constexpr std::uint64_t undefinedLength = 0xFFFFFFFF;

/** An element's length, read from just after its tag. */
std::uint64_t
LengthOfElement(Cursor & cursor, bool isExplicit)
{
  if (!isExplicit)
  {
    return cursor.Number(4);
  }
  const std::string type = cursor.Bytes(2);
  if (!std::all_of(type.begin(), type.end(), [](char letter) { return letter >= 'A' && letter <= 'Z'; }))
  {
    // Sequences of unknown type hold implicit elements even in an explicit file.
    cursor.at -= cursor.IsPastEnd() ? 0 : 2;
    return cursor.Number(4);
  }
  if (std::string(" OB OD OF OL OV OW SQ SV UC UN UR UT UV").find(" " + type) == std::string::npos)
  {
    return cursor.Number(2);
  }
  cursor.Skip(2);
  return cursor.Number(4);
}
} // namespace

bool
IsCutDicom(std::istream & file)
{
  Cursor cursor(file);
  cursor.Skip(128);
  if (cursor.Bytes(4) != "DICM")
  {
    return false;
  }
  std::string   syntax;
  std::int64_t  openSequences = 0;
  std::uint64_t group = 2;
  while (cursor.at < cursor.size)
  {
    group = cursor.Number(2);
    const std::uint64_t element = cursor.Number(2);
    // Big-endian and deflated files cannot be walked like this.
    if (group != 2 && (syntax == "1.2.840.10008.1.2.2" || syntax == "1.2.840.10008.1.2.1.99"))
    {
      return false;
    }
    const std::uint64_t length =
      LengthOfElement(cursor, group == 2 || (group != 0xFFFE && syntax != "1.2.840.10008.1.2"));
    if (group == 2 && element == 0x10 && length <= 64)
    {
      syntax = cursor.Bytes(length).c_str(); // NOLINT(readability-redundant-string-cstr): drops the padding.
    }
    else if (length != undefinedLength)
    {
      cursor.Skip(length);
    }
    openSequences += static_cast<int>(length == undefinedLength && group != 0xFFFE) -
                     static_cast<int>(group == 0xFFFE && element == 0xE0DD);
    // Whatever follows the pixels does not matter.
    if (openSequences == 0 && group == 0x7FE0 && element == 0x10)
    {
      break;
    }
  }
  return cursor.IsPastEnd() || openSequences > 0 || group == 2;
}
} // namespace varseg
