#pragma once

// Which windows to look at, for each thing that a user can ask.

#include "interactive/Proposer.h"

namespace varseg::interactive
{
/** An object from marks alone. `expectedCount` is its likely number of voxels, or 0. */
Belief
ProposeObject(const Proposer & proposer, const Hints & hints, double expectedCount);

/** An object from clicks alone, with at most so many voxels if there is such a one. */
Belief
ProposeSmaller(const Proposer & proposer, const Hints & hints, double mostCount);

/** A better version of a mask that nothing points into. */
Belief
ProposeRepair(const Proposer & proposer, const Patch & mask);

/** The object without the mistake that the newest voxels point at. */
Belief
ProposeCorrection(const Proposer & proposer, const Hints & hints, const Patch & mask);

/** ProposeObject, when there is a box. */
Belief
ProposeInBox(const Proposer & proposer, const Hints & hints);

/** A removal that leaves alone whatever is nearer to an inside click than to the newest voxels. */
Belief
Restrained(const Lattice & scan, Belief belief, const Hints & hints, const Patch & mask);

/** How surely each cell should change sides. */
Field
ChangeOf(const Belief & belief, const Patch & mask, bool adds);
} // namespace varseg::interactive
