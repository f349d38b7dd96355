// SPDX-License-Identifier: Apache-2.0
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

/** What a pass over some sites adds up. */
struct Tally
{
  Progress              progress;
  std::vector<Moments>  moments;
  std::vector<EdgeSums> edges;

  void
  Add(const Tally & other)
  {
    progress.objective += other.progress.objective;
    progress.change += other.progress.change;
    for (std::size_t j = 0; j < moments.size(); ++j)
    {
      moments[j].Add(other.moments[j]);
    }
    for (std::size_t term = 0; term < edges.size(); ++term)
    {
      edges[term].Add(other.edges[term]);
    }
  }
};

/** One iteration of expectation maximisation. */
Progress
Iterate(const Options & options, Model & model);

/** An M-step that takes the proportions for posteriors. */
void
FitGaussiansToProportions(const Options & options, Model & model);

/** Whether the model is the usual one, of a volume with one channel and a few classes, which has a faster kernel. */
bool
IsPlain(const Options & options, const Model & model);
/** The E-step and the update for consecutive runs of one colour of such a model. The edges' penalty goes straight into
 * the objective, and of their sums only the counts are filled. */
void
SweepPlainly(const Model & model, const Run * begin, const Run * end, bool measuresEdges, Tally & tally);
} // namespace varseg::mixture
