// SPDX-License-Identifier: Apache-2.0
#pragma once

// A marks file together with the image that it is opened on, or saved from.

#include "io/marks/MarksFile.h"

namespace varseg
{
/** Gives the options the file's steps, and its snapshot unless it `replays` or is from another grid. Returns the file's
 * contents, with its snapshot only if that will be used. Refuses marks whose voxels belong to another grid. */
Marks
OpenMarks(const std::string & path, const Geometry & grid, bool replays, itk::InteractiveSegmentationOptions & options);

/** Says if the file came from another image or grid; and, if it had to be replayed, why the voxels may differ.
 * `resolved` has the steps and the snapshot of the result. */
Remarks
RemarksOnMarks(const Marks &                               file,
               const Volume &                              image,
               const itk::InteractiveSegmentationOptions & resolved,
               const std::map<std::int64_t, double> &      volumes);

std::string
MarksTextOf(const itk::InteractiveSegmentationOptions & resolved,
            const Volume &                              image,
            const Captions &                            captions,
            const std::map<std::int64_t, double> &      volumes);

/** Gives the captions the names and colours of a segmentation's segments. */
void
AddCaptions(const Volume & labels, Captions & captions);

/** An object's name and colour: its own, or else those of its label. */
SegmentLook
LookOf(const Captions & captions, std::int64_t label);
} // namespace varseg
