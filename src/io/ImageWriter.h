// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Format.h"

namespace varseg
{
/** Refuses a path whose format cannot hold labels from `lowest` to `highest` on this grid, and warns if it cannot hold
 * the grid's position. */
void
RequireFormatForLabels(const std::string & path,
                       const Volume &      image,
                       double              lowest,
                       double              highest,
                       Remarks &           remarks);

/** Warns of what that path's format loses of these labels, such as a shear or a part of a name. */
void
WarnOfLosses(const std::string & path, const Volume & labels, Remarks & remarks);

/** As RequireFormatForLabels, for real numbers, perhaps with channels. */
void
RequireFormatForValues(const std::string & path, const Volume & image);

/** With what its file takes over from the image that it was made from. */
Volume
OnImageGrid(Volume output, const Volume & image);

/** The channels one after another on a further axis, which is how most programs take them. */
Volume
WithChannelsAsAxis(const Volume & volume);

/** Writes straight to `path`, whose ending in lower case gives the format, and checks that the file is whole.
 * Throws the bare cause. */
void
WriteImage(const std::string & path, const Volume & volume);

/** The same in this process, whatever the format. */
void
WriteInPlace(const Format & format, const std::string & path, const Volume & volume);

/** Writes labels in the smallest type that holds them. `asSegments`, or the ending .seg.nrrd, adds a Slicer segment for
 * each of `values`. */
void
WriteLabelImage(const std::string & path, Volume labels, const std::vector<std::int64_t> & values, bool asSegments);
} // namespace varseg
