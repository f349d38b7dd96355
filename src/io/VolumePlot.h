// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

namespace varseg
{
/** A preview with, below it, each label's volume from frame to frame, if there are any. Solid frames' volumes are shown
 * in millilitres. */
Volume
WithVolumePlot(const Volume & preview, const std::map<std::int64_t, std::vector<double>> & volumes, bool areSolid);
} // namespace varseg
