#pragma once

#include "mixture/Model.h"

namespace varseg::mixture
{
struct Progress
{
  /** The log posterior as the iteration began, summed over the sites, in the features' units. */
  double objective{ 0.0 };
  /** The sum of the proportions' absolute changes. */
  double change{ 0.0 };
};

/** One iteration of expectation maximisation. */
Progress
Iterate(const Options & options, Model & model);

/** An M-step that takes the proportions for posteriors. */
void
FitGaussiansToProportions(const Options & options, Model & model);
} // namespace varseg::mixture
