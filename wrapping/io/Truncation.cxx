#include "io/Truncation.h"

#include "grid/Message.h"

#include "itk_zlib.h"

#include <algorithm>
#include <fstream>
#include <iterator>

namespace varseg
{
namespace
{
/** Reads at a position of its own, which may lie past the end. */
struct Cursor
{
  explicit Cursor(std::istream & stream)
    : file(stream)
    , size(std::max<std::streamoff>(stream.seekg(0, std::ios::end).tellg(), 0))
  {}

  std::string
  Bytes(std::size_t count)
  {
    std::string bytes(count, '\0');
    if (at <= size && count <= size - at)
    {
      file.seekg(static_cast<std::streamoff>(at)).read(bytes.data(), static_cast<std::streamsize>(count));
    }
    Skip(count);
    return bytes;
  }

  std::uint64_t
  Number(std::size_t width)
  {
    const std::string bytes = Bytes(width);
    std::uint64_t     number = 0;
    for (std::size_t i = 0; i < width; ++i)
    {
      number = number << 8 | static_cast<unsigned char>(bytes[isBigEndian ? i : width - 1 - i]);
    }
    return number;
  }

  void
  Skip(std::uint64_t count)
  {
    at = std::min(std::min(at, size + 1) + std::min(count, size + 1), size + 1);
  }
  bool
  IsPastEnd() const
  {
    return at > size;
  }

  std::istream & file;
  std::uint64_t  size;
  std::uint64_t  at{ 0 };
  bool           isBigEndian{ false };
};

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

void
RequireWholeDicom(const std::string & path)
{
  if (std::ifstream file(path, std::ios::binary); IsCutDicom(file))
  {
    Fail(path, " is cut short");
  }
}

bool
IsDamagedPng(std::istream & file)
{
  Cursor cursor(file);
  cursor.isBigEndian = true;
  if (cursor.Bytes(8) != "\x89PNG\r\n\x1A\n")
  {
    return true;
  }
  for (std::string chunk; chunk != "IEND";)
  {
    const std::uint64_t length = cursor.Number(4);
    if (length > cursor.size)
    {
      return true;
    }
    chunk = cursor.Bytes(4 + length);
    // A lower-case name marks a chunk that readers may do without.
    const bool isIntact =
      cursor.Number(4) == crc32(0, reinterpret_cast<const Bytef *>(chunk.data()), static_cast<uInt>(chunk.size()));
    if (cursor.IsPastEnd() || (!isIntact && chunk[0] < 'a'))
    {
      return true;
    }
  }
  return false;
}

void
RequireWholePng(const std::string & path)
{
  if (std::ifstream file(path, std::ios::binary); IsDamagedPng(file))
  {
    Fail("it is cut short or fails its checksum");
  }
}

void
RequireWholeJpeg(const std::string & path)
{
  std::ifstream     file(path, std::ios::binary);
  const std::string bytes{ std::istreambuf_iterator<char>(file), {} };
  // A thumbnail has a scan and an end of its own, so look after the last scan; but appended data may mimic a scan.
  const std::size_t end = bytes.rfind("\xFF\xD9");
  const std::size_t scan = bytes.rfind(std::string("\xFF\xDA\x00", 3));
  if (end == std::string::npos || (scan != std::string::npos && scan > end))
  {
    Fail("it is cut short");
  }
}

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

void
RequireWholeTiff(const std::string & path)
{
  if (std::ifstream file(path, std::ios::binary); IsCutTiff(file))
  {
    Fail("it is cut short");
  }
}
} // namespace varseg
