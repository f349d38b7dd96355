// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkFastTrustRegionOptions.h"

namespace varseg::trust_region
{
/** Fills in the automatic options but the seed radius, and refuses bad ones. */
void
Resolve(itk::FastTrustRegionOptions & options, int dimension, unsigned int channels, bool hasPrior);
} // namespace varseg::trust_region
