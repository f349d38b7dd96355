// SPDX-License-Identifier: Apache-2.0
#pragma once

// The parts of a Context.

#include "grid/WorkingBox.h"
#include "interactive/loop/Update.h"

namespace varseg::interactive
{
/** An image on the job's grid, as the box sees it. */
Scan
ScanOf(const WorkingBox & box, const ImageView & image);

/** The image, and then each further channel. */
std::vector<Scan>
ScansOf(const WorkingBox & box);

/** Null for rules. Resolves the proposal. */
std::shared_ptr<const Model>
ModelFor(int dimension, itk::InteractiveSegmentationOptions & options);
} // namespace varseg::interactive
