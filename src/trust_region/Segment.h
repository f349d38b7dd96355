// SPDX-License-Identifier: Apache-2.0
#pragma once

// The core's way in, for callers below the filter.

#include "itkFastTrustRegionOptions.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentByTrustRegion(const Job & job, itk::FastTrustRegionOptions & options);
} // namespace varseg
