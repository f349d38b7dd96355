// SPDX-License-Identifier: Apache-2.0
#pragma once

// The first step of the loop: a mark yields a few candidates.

#include "interactive/loop/Goal.h"
#include "interactive/network/Predictor.h"

namespace varseg::interactive
{
/** One answer to what the object is, on the cells of a window round it. */
struct Candidate
{
  Prompt         prompt;
  Goal           goal;
  ProbabilityMap map;
  /** Of the whole object. */
  Extent extent;
  /** In voxels. */
  double count{ 0.0 };
  /** The mean probability of the object's cells. */
  double confidence{ 0.0 };
  /** The cells on the window's faces, over those of a cut through the object: above 0, the window is too small. */
  double overflow{ 0.0 };
  /** It is the shape of a mark, and claims nothing of the image. */
  bool isShape{ false };
  /** Its window holds only the part of a mask that a correction points at. */
  bool isPart{ false };
};

/** The objects that the prompt's marks may mean, from windows with a physical side in this range. It has no mask. */
std::vector<Candidate>
ObjectsFor(const Prompt & prompt, double leastSide = 0.0, double mostSide = std::numeric_limits<double>::infinity());

/** The prompt's mask, as the goal would change it. */
Candidate
ChangedMask(const Prompt & prompt, const Goal & goal);

/** Predicts each candidate a few times, in a window that follows what it finds. */
void
Develop(const Predictor & predictor, std::vector<Candidate> & candidates);

/** The ellipsoid in a box or lasso, which is the best guess where the image shows nothing. None for other marks. */
std::optional<Candidate>
ShapeOfMarks(const Prompt & prompt);
} // namespace varseg::interactive
