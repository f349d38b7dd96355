#pragma once

// The marks of `varseg segment`, as the command and the editor share them.

#include "io/marks/MarksFile.h"
#include "parameters/Method.h"

namespace varseg
{
/** Sets the clicks, in the order in which they were named, the diameter, the model, and what a marks file holds.
 * Returns that file's contents, with its snapshot only if that will be used. Refuses marks whose voxels belong to
 * another grid. */
Marks
TakeMarks(const Arguments & arguments, itk::InteractiveSegmentationOptions & options);

/** Says if the file came from another image or grid; and, if it had to be replayed, why the voxels may differ.
 * `resolved` has the steps and the snapshot of the result. */
Remarks
RemarksOnMarks(const Marks &                               file,
               const Volume &                              image,
               const itk::InteractiveSegmentationOptions & resolved,
               const std::map<std::int64_t, double> &      volumes);

/** Gives a result the text of its marks file, and its objects their names and colours. */
void
AttachMarks(const itk::InteractiveSegmentationOptions & resolved,
            const Volume &                              image,
            const Captions &                            captions,
            Result &                                    result);
} // namespace varseg
