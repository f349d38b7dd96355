// SPDX-License-Identifier: Apache-2.0
#pragma once

// What the user marked: seeds, clicks, a start and a box.

#include "grid/Inputs.h"

namespace varseg
{
/** The "SeedImage" with the clicks painted over it; resolves the radius. Number 1 is the object, even if it has no
 * voxel. Object clicks take the image's lowest value and background clicks its second, or else 1 and 2. Refuses a
 * point outside the image, and gives notice of seeds outside the mask. Count() is 0 without any seeds. */
Labelling
ReadSeeds(const WorkingBox & box, itk::SegmentationSeedPoints & points);

/** The "InitialImage" joined with the box, inside the mask. Empty if neither was given; refused if either marks no
 * voxel. */
Mask
ReadStart(const WorkingBox & box, const itk::SegmentationStart & start);

/** The voxels of a box, given as in SegmentationStart, inside the mask. Refused if there are none. */
Mask
BoxRegion(const WorkingBox & box, const std::vector<double> & numbers);

/** Holds every seed and the start; empty if there are none. */
Box
BoundsOfMarks(const WorkingBox & box, itk::SegmentationSeedPoints seeds, const itk::SegmentationStart & start);
} // namespace varseg
