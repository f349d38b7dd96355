// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"
#include "itkSpatiallyVaryingMixtureOptions.h"

namespace varseg::mixture
{
using Options = itk::SpatiallyVaryingMixtureOptions;

/** Fills in the automatic options, but for those that Start takes from the noise, and refuses bad ones. */
void
Resolve(const WorkingBox & box, Options & options);
} // namespace varseg::mixture
