// SPDX-License-Identifier: Apache-2.0
#pragma once

// The second step of the loop: one score ranks the candidates.

#include "interactive/Policy.h"
#include "interactive/loop/Candidates.h"

namespace varseg::interactive
{
/** Candidates that are much the same object, as one. */
struct Ranked
{
  Candidate candidate;
  double    probability{ 0.0 };
};

/** Likeliest first. `goal` is the correction that they compete for, or has no mask. The range counts voxels. */
std::vector<Ranked>
Rank(const Workers &                      workers,
     const std::vector<Candidate> &       candidates,
     const Goal &                         goal,
     const itk::SegmentationVolumeRange & range,
     const Policy::Prior &                prior);
} // namespace varseg::interactive
