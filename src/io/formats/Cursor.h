// SPDX-License-Identifier: Apache-2.0
#pragma once

// For the checks of formats whose libraries make up what a short file lacks.

#include <algorithm>
#include <cstdint>
#include <istream>
#include <string>

namespace varseg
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
} // namespace varseg
