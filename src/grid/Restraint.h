#pragma once

// Keeps a refinement near its start where the image says little. A start often knows what the image does not.

#include "grid/Monitor.h"
#include "grid/WorkingBox.h"
#include "statistics/Ramp.h"

namespace varseg
{
/** What the image says for a result. */
struct Backing
{
  /** Kolmogorov's distance between the intensities inside and just outside: 1 if a threshold tells them apart. */
  double separation{ 0.0 };
  /** The share of the side that gave way that looks like the side that gained. A front can run on into such tissue. */
  double alike{ 0.0 };
  /** The usual gradient on its boundary, over that inside it. */
  double prominence{ 0.0 };
  /** The mean gradient on its boundary, over that on the start's. */
  double gain{ 0.0 };
};

/** The result, with its boundary moved only the share of the way from the start's that `trust` gives. One that has
 * little in common with its start is no refinement, and stays. `accepts` may refuse the compromise by its voxel count.
 */
Mask
Restrained(const WorkingBox &                             box,
           const Mask &                                   start,
           Mask                                           result,
           const std::function<double(const Backing &)> & trust,
           const std::function<bool(std::ptrdiff_t)> &    accepts,
           Monitor &                                      monitor);
} // namespace varseg
