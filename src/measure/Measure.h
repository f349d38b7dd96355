// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkSegmentationMeasures.h"

namespace varseg
{
/** Images of labels on one grid. Objects that overlap are in different layers. */
struct LabelLayers
{
  /** What messages call it. */
  std::string            name;
  std::vector<ImageView> layers;
};

/** The way in. Of the job, only the image, the threads and the abort count. A reference may have no layers. */
itk::SegmentationTable
Measure(const Job &                             job,
        const std::string &                     imageName,
        const LabelLayers &                     labels,
        const LabelLayers &                     reference,
        const itk::SegmentationMeasureOptions & options);
} // namespace varseg
