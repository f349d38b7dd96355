// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

#include <optional>

namespace varseg
{
/** One directory of a TIFF. */
struct TiffPage
{
  std::uint64_t offset{ 0 };
  std::uint32_t width{ 0 };
  std::uint32_t height{ 0 };
  std::uint16_t samples{ 1 };
  std::uint16_t bits{ 1 };
  std::uint16_t sampleFormat{ 1 };
  std::uint16_t photometric{ 1 };
  bool          isThumbnail{ false };

  bool
  IsLike(const TiffPage & other) const;
  /** The type that its samples are given in. */
  Scalar
  Type() const;
  /** Its colours are of a kind that is read as RGBA of 8 bits. */
  bool
  IsConverted() const;
  unsigned int
  Channels() const
  {
    return IsConverted() ? 4 : samples;
  }
};

/** What the first page says of the whole file. */
struct TiffTags
{
  std::string description;
  /** Pixels for each unit, along x and y; 0 if not stated. */
  std::array<double, 2> resolution{};
  std::optional<double> millimetersPerUnit;
  bool                  isInInches{ false };
  bool                  isBottomUp{ false };
  bool                  hasAlpha{ false };
  /** Red, green and blue for each value, if there is a palette. */
  std::vector<std::array<std::uint16_t, 3>> palette;
};

class TiffPages
{
public:
  explicit TiffPages(const std::string & path);

  /** The page's samples as they are stored, interleaved. */
  void
  Read(const TiffPage & page, char * samples) const;
  /** For a stack that has one directory, and its further planes right behind the first. */
  void
  ReadBehindFirst(std::size_t plane, char * samples) const;

  std::vector<TiffPage> pages;
  TiffTags              tags;

private:
  std::string           m_Path;
  std::shared_ptr<void> m_File;
};

/** One page for each plane, with the description and the resolution on them. */
void
WriteTiffPages(const std::string & path, const Volume & planes, const TiffTags & tags);
} // namespace varseg
