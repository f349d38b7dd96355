// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/network/Channels.h"

namespace varseg::interactive
{
/** Each cell's log-odds, from the same channels as the network's but with nothing trained, in any dimension. */
Field
OddsByRules(const Lattice & cells, const Channels & channels, const Hints & hints, bool hasMask);
} // namespace varseg::interactive
