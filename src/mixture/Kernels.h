// SPDX-License-Identifier: Apache-2.0
#pragma once

// The vector loops over one run of sites. Every plane is readable and writable up to a whole packet.

#include "mixture/Gaussians.h"
#include "mixture/SpatialPrior.h"

namespace varseg::mixture
{
/** What is known at the sites of a run. */
struct Observations
{
  std::ptrdiff_t length;
  Planes         features;
  /** May be none. */
  Planes atlas;
  /** 1 inside the mask, and 1 where a site is inside and no outlier. */
  const float * inside;
  const float * typical;
};

/** The weighted mean of each site of some runs and its neighbours. */
void
AverageWithNeighbors(const Sites & sites, const Run * begin, const Run * end, const float * source, float * target);

/** For each site of the run, the number from 1 of the first of the whole planes that is largest there. */
void
FindLargest(const Run & run, const std::vector<const float *> & planes, float * numbers);

/** Gives each site wholly to the class of its nearest centre. The centres come one after the other. */
void
MarkNearest(const Observations & observed, const std::vector<float> & centers, int channels, Planes proportions);

/** The E-step. Returns the sum of the log-likelihoods. */
double
ComputePosteriors(const Observations & observed, const Gaussians & gaussians, Planes proportions, Planes posteriors);

void
AddMoments(const Observations &   observed,
           const Gaussians &      gaussians,
           Planes                 posteriors,
           std::vector<Moments> & moments);

/** Adds the edges of a run's sites to the sums of each class and axis. `proportions` are the whole planes. */
void
AddEdges(const Sites &           sites,
         const Run &             run,
         const SpatialPrior &    prior,
         Planes                  proportions,
         std::vector<EdgeSums> & sums);

/** For each site: maximise the sum over the classes of Z ln y + B y - A y^2 / 2, with y on the simplex. */
struct SiteProblems
{
  int            classes;
  std::ptrdiff_t length;
  /** A, the sum of the edge weights; 0 for a site without neighbours. */
  Planes stiffness;
  /** B, the sum of the neighbours' weighted proportions. */
  Planes pull;
  /** Z. */
  Planes posteriors;
  /** Two planes for each class. */
  Planes        work;
  const float * inside;
};

/** Fills in the stiffness and the pull. */
void
GatherNeighbors(const Sites &        sites,
                const Run &          run,
                const SpatialPrior & prior,
                Planes               proportions,
                const SiteProblems & problems);

/** Replaces the proportions, which also serve as the first guess, and returns the sum of their absolute changes.
 * Overwrites the stiffness and the pull. */
double
SolveSites(itk::MixtureSiteSolver solver, const SiteProblems & problems, Planes proportions);
} // namespace varseg::mixture
