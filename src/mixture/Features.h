// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"
#include "mixture/Algebra.h"
#include "mixture/Sites.h"

namespace varseg::mixture
{
/** The channels at the sites, free of bias and at about unit spread. An image's value is (feature * unit + zero) bias.
 */
struct Features
{
  int        channels{ 0 };
  PlaneStore values;
  Numbers    unit;
  Numbers    zero;
  /** Each channel's field on the lattice; none if it is flat. */
  std::vector<Field> bias;
  /** The deviation of each channel's noise, from the differences between neighbours. */
  Numbers noise;
  /** The positions of some sites, spread evenly over the mask, with at least one distinct value for each class. */
  std::vector<std::ptrdiff_t> sample;
  /** A plane that is 1 at the sites that are no outliers; none if there are no outliers. */
  PlaneStore     typical;
  std::ptrdiff_t outliers{ 0 };
  /** A plane of each site's Air::Kind; none unless the image has air, which then starts as one class. */
  PlaneStore air;
};

/** Refuses an image with fewer distinct values than classes. */
Features
ReadFeatures(const WorkingBox & box,
             const Sites &      sites,
             int                classes,
             int                biasDegree,
             double             outlierFraction,
             bool               findsAir);

/** Clusters of the sampled features. */
struct Clustering
{
  /** One class after the other. */
  Numbers centers;
  /** The noise over the distance between the two closest centres. */
  double relativeNoise{ 0.0 };
  /** The same for the deviation within the clusters, which also holds noise that neighbours share. */
  double relativeSpread{ 0.0 };
};

/** Clusters `values`, which are the features or a blurred copy. Air is the first cluster, and the others share the
 * tissue. */
Clustering
Cluster(const Features & features, Planes values, int classes);
} // namespace varseg::mixture
