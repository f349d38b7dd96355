#pragma once

// The marks file: all that is needed to make a segmentation again from its image. docs/segment.md gives the format.

#include "io/Volume.h"
#include "itkInteractiveSegmentationOptions.h"

namespace varseg
{
/** How the objects are shown, under their labels. */
struct Captions
{
  std::map<std::int64_t, std::string> names;
  /** Red, green and blue, up to 255. */
  std::map<std::int64_t, std::array<std::uint8_t, 3>> colours;
};

struct Marks
{
  /** The release and the weights that made it. */
  std::string version;
  std::string weights;
  /** Its steps, proposal and finish count. */
  itk::InteractiveSegmentationOptions options;
  /** The image's; a file written by hand may leave it without axes. */
  Geometry                       grid;
  Captions                       captions;
  std::map<std::int64_t, double> volumes;
};

/** In the order of itk::SegmentationMarkKind. */
const std::vector<std::string> &
MarkKindNames();

/** `name` is for messages. */
Marks
ParseMarks(const std::string & text, const std::string & name);
Marks
ReadMarks(const std::string & path);

/** JSON, with a line for each step. */
std::string
TextOf(const Marks & marks);
} // namespace varseg
