// SPDX-License-Identifier: Apache-2.0
#pragma once

// The third step of the loop: the winner is refined.

#include "interactive/loop/Candidates.h"

namespace varseg::interactive
{
struct Refined
{
  ProbabilityMap map;
  /** Holds all that the map changes. */
  Box voxels;
  /** False if the object still ran on when a level had had all its tiles. */
  bool isWhole{ true };
};

/** Predicts the new boundary again in overlapping tiles, on finer and finer cells. Wherever it leaves the tiles, more
 * are laid, so a vessel or a rib is followed beyond the candidate's window. */
Refined
Refine(const Predictor & predictor, const Candidate & candidate);
} // namespace varseg::interactive
