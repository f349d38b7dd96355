// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "mixture/Model.h"

namespace varseg::mixture
{
/** How much of each voxel each tissue fills. */
struct PartialVolumes
{
  PlaneStore fractions;
  /** The tissues' own intensities, which lie further apart than the means of their labels. */
  Gaussians pure;
};

/** Beside each pure class there is one for each pair of tissues, mixed in any ratio. The labels around a voxel say
 * which of them it can be, so noise within one tissue makes no fraction of another. */
PartialVolumes
FindPartialVolumes(const Model & model);
} // namespace varseg::mixture
