// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"

namespace varseg
{
/** Refuses, by value, a label that the output's pixel type cannot hold. Call it before the work. */
void
RequireWritable(const WorkingBox & box, const std::vector<std::int64_t> & values);

/** Writes values[numbers[voxel]] inside the mask, and records each value's volume in the summary. */
void
WriteLabels(const WorkingBox & box, const std::uint8_t * numbers, const std::vector<std::int64_t> & values = { 0, 1 });

/** Fills a soft output, if it was requested, with one plane for each channel; `outside` goes outside the mask. */
void
WriteField(const WorkingBox &                 box,
           const std::string &                name,
           const std::vector<const float *> & planes,
           float                              outside = 0.0F);
} // namespace varseg
