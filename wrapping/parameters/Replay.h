// SPDX-License-Identifier: Apache-2.0
#pragma once

// The marks of `varseg segment`, as the command and the editor share them.

#include "io/marks/SavedWork.h"
#include "parameters/Method.h"

namespace varseg
{
/** Sets the clicks, in the order in which they were named, the diameter, the model, the intensity range, and what a
 * marks file holds. Returns that file's contents, as OpenMarks does. */
Marks
TakeMarks(const Arguments & arguments, itk::InteractiveSegmentationOptions & options);

/** With the names and colours of the label map, if the arguments have one. */
Captions
WithObjectsCaptions(Captions captions, const Arguments & arguments);

/** Gives a result the text of its marks file, and its objects their names and colours. */
void
AttachMarks(const itk::InteractiveSegmentationOptions & resolved,
            const Volume &                              image,
            const Captions &                            captions,
            Result &                                    result);
} // namespace varseg
