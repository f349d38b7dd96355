#pragma once

#include "grid/Workers.h"
#include "interactive/Stamps.h"

namespace varseg::interactive
{
/** A proposal at full resolution, within the box of its demands. */
struct Draft
{
  Patch demands;
  Field probability;
  /** The physical side of the cells that it came from: the scale on which it may be wrong. */
  double cellSide{ 0.0 };
};

/** The voxels above one half, but as the demands have them. */
Patch
Rounded(const Draft & draft);

/** Lets the trust region put the boundary on the image's edges, under the demands and a range of voxel counts. */
Patch
Finish(const Job & job, const Scan & scan, const Draft & draft, const itk::SegmentationVolumeRange & range = {});
} // namespace varseg::interactive
