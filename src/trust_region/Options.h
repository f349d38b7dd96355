// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"
#include "itkFastTrustRegionOptions.h"

namespace varseg::trust_region
{
/** Fills in the automatic options but the seed radius, and refuses bad ones. */
void
Resolve(const WorkingBox & box, itk::FastTrustRegionOptions & options);
} // namespace varseg::trust_region
