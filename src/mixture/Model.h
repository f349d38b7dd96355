// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "mixture/Options.h"
#include "mixture/Features.h"
#include "mixture/Kernels.h"

namespace varseg::mixture
{
/** The data, and everything that is fitted to them. */
struct Model
{
  const Sites & sites;
  int           classes;
  Features      features;
  /** The prior images, raised to their weight; may be none. */
  PlaneStore   atlas{};
  PlaneStore   proportions{};
  Gaussians    gaussians{};
  SpatialPrior prior{};

  /** A thread's buffers for one run at a time. */
  struct Scratch
  {
    explicit Scratch(const Model & model);
    PlaneStore posteriors;
    PlaneStore stiffness;
    PlaneStore pull;
    PlaneStore work;
  };

  Observations
  Observe(const Run & run) const;
  /** Asks for the memory that an update of this run will be the first to touch. */
  void
  Prefetch(const Run & run) const;
  std::vector<Moments>
  NoMoments() const;
  /** Overwrites `posteriors`, which may be the proportions themselves. Even proportions may stand in for those. */
  void
  StorePosteriors(Planes posteriors, bool areEven = false) const;
};
} // namespace varseg::mixture
