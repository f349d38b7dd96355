// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Resampling.h"

namespace varseg
{
/** A one-channel volume on the image's grid, by physical position and 0 where it does not reach. Gives notice when it
 * had to move, and refuses one that does not overlap the image. A 3-D volume serves each time point of a 4-D image. */
Volume
Place(Volume volume, const Volume & image, Sampling sampling, Remarks & remarks);

/** As Place, but labels on another grid keep their own voxels, with the geometry that puts them in the image's space.
 */
Volume
Locate(const Volume & volume, const Volume & image, Remarks & remarks);
} // namespace varseg
