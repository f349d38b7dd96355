// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Sampling.h"
#include "statistics/LocalAppearance.h"

namespace varseg
{
/** A start and the image round it, on cells that are just fine enough to show its shape. */
struct CoarseStart
{
  /** `start` covers the box, and lies within `bounds`. The margin is physical. */
  CoarseStart(const WorkingBox & box, const Mask & start, const Box & bounds, double ownRadius, double margin);

  /** The appearance of the cells whose depth is within `width` of `middle`. Those whose `side` is above `gap` are the
   * object's, and those below -gap the background's. */
  LocalAppearance
  AppearanceOf(const Workers &         workers,
               const Field &           side,
               float                   gap,
               float                   middle,
               double                  width,
               const LocalAppearance * like = nullptr) const;

  /** Of a ball of the start's volume. */
  double      radius;
  Sampling    cells;
  Intensities image;
  /** 0 outside the user's mask. */
  Mask allowed;
  /** The physical distance into the start, which is negative outside it. */
  Field depth;
};

/** The signed distance into a mask, from its surface. */
Field
DepthIn(const Workers & workers, const Lattice & lattice, const Mask & mask, double limit);

/** How the start's outline lies on the image. */
struct OutlineFit
{
  /** A start is often too large or too small all round. This is the depth at which the boundary seems to run. */
  float offset{ 0.0F };
  /** The separation of two thin layers, one on each side of that. It is high only if the outline is precise. */
  double separation{ 0.0 };
};
OutlineFit
FitOutline(const Workers & workers, const CoarseStart & start);

/** The strong gradients near the outline, over the weak ones within it. A blurred blob has about 2. */
double
EdgeProminence(const Workers & workers, const CoarseStart & start);
} // namespace varseg
