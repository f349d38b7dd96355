// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "trust_region/Model.h"

namespace varseg::trust_region
{
/** One run of an optimiser on a model. */
struct Descent
{
  Model & model;
  /** The trust weight to try next; a run leaves it where the next should begin. */
  double lambda;
  /** The run ends when the model has made this many cuts. */
  unsigned int cutLimit;
  /** Told of each step that was tried, after it was accepted or not. */
  std::function<void(const Step &, bool)> onStep;
  /** The bracket rule stops when this many accepted steps in a row changed almost nothing. */
  std::size_t patience{ 3 };
  /** The bracket rule stops after a step that the model foresaw to the letter. */
  bool isPolish{ false };
  /** The bracket rule's lowest trust weight. */
  double lowestLambda{ 0.1 };
};

/** Descends to a local minimum and says how it knew; says nothing if the cuts ran out first. */
std::string
Descend(itk::TrustRegionOptimizer optimizer, Descent & descent);

/** The step at the largest trust weight that moves anything, lambda_max; no move if the object minimises the model.
 * `known` is any step from the current object, or none; then the search begins below `lambda`. */
Step
SmallestStep(Model & model, double lambda, Step known = {});
} // namespace varseg::trust_region
