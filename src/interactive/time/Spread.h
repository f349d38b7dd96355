// SPDX-License-Identifier: Apache-2.0
#pragma once

// From the frames that were marked to the others.

#include "interactive/time/Film.h"

namespace varseg::interactive
{
/** Below this correlation along its surface, an object was not found again. */
constexpr double leastLikeness = 0.7;

/** What a frame makes of a mask that is offered to it; nothing if it refuses, which ends the spreading there. */
using Admission = std::function<std::optional<Patch>(std::size_t frame, const Patch & offered)>;

/** `after` differs from `before` in the marked frames. Each change is carried to the frames that are nearer to it than
 * to another, and changes them only where it lands. Returns the frames in which the object was not found again. */
std::vector<std::size_t>
Spread(const Film &              film,
       const Workers &           workers,
       const std::vector<bool> & isMarked,
       const Frames &            before,
       Frames &                  after,
       const Admission &         admit);
} // namespace varseg::interactive
