// SPDX-License-Identifier: Apache-2.0
#include "io/formats/Cursor.h"
#include "io/formats/Damage.h"

namespace varseg
{
bool
IsCutTiff(std::istream & file)
{
  Cursor cursor(file);
  cursor.isBigEndian = cursor.Bytes(2) == "MM";
  const bool isBig = cursor.Number(2) == 43;
  cursor.Skip(isBig ? 4 : 0);
  const std::size_t width = isBig ? 8 : 4;
  // A page takes at least six bytes, which also bounds a chain that loops.
  for (std::uint64_t pages = 0; pages <= cursor.size / 6; ++pages)
  {
    const std::uint64_t page = cursor.Number(width);
    if (page == 0 || cursor.IsPastEnd())
    {
      return cursor.IsPastEnd();
    }
    cursor.at = 0;
    cursor.Skip(page);
    cursor.Skip(std::min(cursor.Number(isBig ? 8 : 2), cursor.size) * (isBig ? 20 : 12));
  }
  return true;
}
} // namespace varseg
