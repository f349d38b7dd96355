// SPDX-License-Identifier: Apache-2.0
#pragma once

// How a TIFF's pages form a stack, which ImageJ, OME and tifffile each say in the first page's description.

#include "io/Format.h"
#include "io/Space.h"
#include "io/formats/tiff/Pages.h"

namespace varseg
{
struct TiffLayout
{
  /** The letters C, Z and T, the fastest first. */
  std::string order{ "CZT" };
  /** Of pages along each of them. */
  std::map<char, std::size_t> counts{ { 'C', 1 }, { 'Z', 1 }, { 'T', 1 } };
  /** Runs of planes that are not simply on the page of their number. */
  struct Run
  {
    std::size_t plane;
    std::size_t page;
    std::size_t length;
  };
  std::vector<Run> runs;

  /** In the file's units, which are these many millimetres if it says so. */
  Vector3                spacing{ 1.0, 1.0, 1.0 };
  std::optional<Vector3> millimeters;
  double                 seconds{ 1.0 };
  /** A palette only colours a measurement for show. */
  bool isMeasurement{ false };

  double
  PlaneCount() const
  {
    return static_cast<double>(counts.at('C')) * static_cast<double>(counts.at('Z')) *
           static_cast<double>(counts.at('T'));
  }
  std::size_t
  PlaneAt(const std::map<char, std::size_t> & index) const;
};

/** Each is empty unless the description is of its kind. `pages` are those like the first. */
std::optional<TiffLayout>
ImageJLayout(const TiffTags & tags, std::size_t pages, const Reading & reading);
std::optional<TiffLayout>
OmeLayout(const std::string & description, unsigned int samples, const Reading & reading);
/** tifffile's, which rearranges the plain layout. */
std::optional<TiffLayout>
ShapedLayout(const TiffTags & tags, const TiffPage & page, TiffLayout layout);

/** Slices in order, with the size that the resolution tags give. */
TiffLayout
PlainLayout(const TiffTags & tags, std::size_t pages, const Reading & reading);

/** The tags for a volume with four axes and one channel. */
TiffTags
ImageJTags(const Volume & volume);
TiffTags
OmeTags(const Volume & volume);

/** A whole number from `lowest` on, as a description gives it. */
std::size_t
CountIn(const std::string & text, const std::string & what, std::size_t lowest);
} // namespace varseg
