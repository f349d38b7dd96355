// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "normalized_cut/Priors.h"

namespace varseg::normalized_cut
{
/** The object's probability against one background, from its nearness to the seeds and from what the two look like.
 * A volume range enters as the least shift of the log-odds that makes the likelier voxels fill it. */
void
FindObjectPrior(const Problem &            problem,
                const Graph &              faces,
                const std::vector<Field> & channels,
                const Appearance &         appearance,
                Vector &                   prior);
} // namespace varseg::normalized_cut
