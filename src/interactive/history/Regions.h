// SPDX-License-Identifier: Apache-2.0
#pragma once

// Objects as regions of the image.

#include "grid/WorkingBox.h"
#include "interactive/objects/Board.h"
#include "itkImageIORegion.h"

namespace varseg::interactive
{
/** Holds every voxel that has another label after than before. */
Box
BoundsOfChange(const Lattice & scan, const Objects & before, const Objects & after);

itk::ImageIORegion
RegionOf(const WorkingBox & box, const Box & voxels);

/** Writes a label for each voxel of the region, first axis fastest. */
void
CopyLabels(const WorkingBox & box, const Objects & objects, const itk::ImageIORegion & region, std::uint16_t * labels);
} // namespace varseg::interactive
