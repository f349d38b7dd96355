// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/network/Model.h"

namespace varseg::interactive
{
/** A forward pass: from the model's channels, folded, to each cell's log-odds, folded too. */
Field
RunNetwork(const Model & model, const Field & inputs);

/** The same, with a plane for each channel and for the log-odds. */
Field
RunNetwork(const Model & model, const Lattice & cells, const std::vector<const Field *> & planes);
} // namespace varseg::interactive
