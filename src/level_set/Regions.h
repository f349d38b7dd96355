// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "level_set/Descent.h"

namespace varseg::level_set
{
/** A plane's values from `low` to `high` as grey levels, padded like the function. */
Buffer<std::uint8_t>
ToLevels(const Workers & workers, const BitGrid & grid, const Field & plane, double low, double high);

/** Sets each grey level's vote from the intensities inside a growing or shrinking front and in a shell around it. */
void
UpdateVotes(const Workers &              workers,
            const BitGrid &              grid,
            const Bits &                 inside,
            itk::LevelSetMotion          motion,
            std::vector<RegionChannel> & regions);

/** The channel for a field of votes from -1 to 1. */
RegionChannel
VotesOf(const Workers & workers, const BitGrid & grid, const Field & votes);

/** A further channel that votes for the start, wherever the front is more than the physical `reach` from it. */
RegionChannel
Tether(const Workers & workers, const BitGrid & grid, const Mask & start, double reach);
} // namespace varseg::level_set
