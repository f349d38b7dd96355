#pragma once

// The marks of `varseg segment`, as the command and the editor share them.

#include "io/marks/MarksFile.h"
#include "parameters/Method.h"

namespace varseg
{
/** Sets the clicks, in the order in which they were named, the diameter, and what a marks file holds. Returns that
 * file's contents. Refuses one whose voxels belong to another grid. */
Marks
TakeMarks(const Arguments & arguments, itk::InteractiveSegmentationOptions & options);

/** Says if the file came from another release, other weights or another grid, or gave other volumes. */
std::vector<std::string>
ReplayWarnings(const Marks &                               file,
               const Geometry &                            grid,
               const itk::InteractiveSegmentationOptions & resolved,
               const std::map<std::int64_t, double> &      volumes);

/** Gives a result the text of its marks file, and its objects their names and colours. */
void
AttachMarks(const itk::InteractiveSegmentationOptions & resolved, const Captions & captions, Result & result);
} // namespace varseg
