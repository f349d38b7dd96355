// SPDX-License-Identifier: Apache-2.0
#pragma once

// The marks file: the marks of a segmentation, and the voxels that they gave. docs/segment.md gives the format.

#include "io/Volume.h"
#include "itkInteractiveSegmentationOptions.h"

namespace varseg
{
/** How the objects are shown, under their labels. */
struct Captions
{
  std::map<std::int64_t, std::string> names;
  /** Red, green and blue, up to 255. */
  std::map<std::int64_t, std::array<std::uint8_t, 3>> colors;
};

constexpr int marksFormatVersion = 2;

struct Marks
{
  /** The release and the model that made it. */
  std::string version;
  std::string weights;
  /** Its steps, snapshot, proposal, finish and `follow` count. */
  itk::InteractiveSegmentationOptions options;
  /** The image's; a file written by hand may leave it without axes. */
  Geometry                       grid;
  Captions                       captions;
  std::map<std::int64_t, double> volumes;
  /** The mean and the standard deviation of a sample of the image, to tell it from another on its grid; or empty. */
  std::vector<double> intensities;
  /** That of the file which was read; 0 if none was. */
  int formatVersion{ 0 };
};

/** In the order of itk::SegmentationMarkKind. */
const std::vector<std::string> &
MarkKindNames();

/** `name` is for messages. */
Marks
ParseMarks(const std::string & text, const std::string & name);
Marks
ReadMarks(const std::string & path);

/** Refuses a text that is too large for ReadMarks, so that no work is saved which cannot be opened again. */
void
RequireReadable(const std::string & text);

/** JSON, with a line for each step. */
std::string
TextOf(const Marks & marks);
} // namespace varseg
