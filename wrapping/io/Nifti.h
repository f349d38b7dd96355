#pragma once

#include "io/Volume.h"

namespace varseg
{
/** Reads the voxels of a NIfTI-1 file whose header ITK has described. ITK's own reader fills a short file up with zeros
 * and, before version 6, turns NaN into 0. For pixels of several channels this only checks that the file is whole, and
 * returns false. */
bool
ReadNiftiVoxels(const std::string & path, Volume & volume);

/** Writes one channel under a copy of the volume's `niftiHeader`, so that every program places it as it placed the
 * source, even where programs disagree about which of the header's two transforms counts. */
void
WriteNiftiLikeSource(const std::string & path, const Volume & volume);
} // namespace varseg
