// SPDX-License-Identifier: Apache-2.0
#pragma once

// Objects as runs of the image's voxels, which is how saved work holds them.

#include "itkInteractiveSegmentationOptions.h"

namespace varseg::interactive
{
/** Joins it to the last run if the two touch. */
void
AppendRun(std::vector<std::int64_t> & runs, std::int64_t first, std::int64_t length);

std::int64_t
CountOfRuns(const std::vector<std::int64_t> & runs);

/** Refuses objects that share a voxel. Each is a label, and runs that lie within the image. */
void
RequireDisjoint(const std::vector<std::pair<std::int64_t, const std::vector<std::int64_t> *>> & objects);

/** The parts of the runs from `begin` up to `end`, counted from `origin`. */
std::vector<std::int64_t>
RunsWithin(const std::vector<std::int64_t> & runs, std::int64_t begin, std::int64_t end, std::int64_t origin = 0);

/** Sixteen hexadecimal digits. Saved files hold them, so they must stay the same in every release. */
std::string
ChecksumOf(const std::vector<itk::SegmentationStep> & steps, const itk::SegmentationSnapshot & snapshot);

/** Whether the snapshot has voxels, and they can stand for these steps. */
bool
StandsFor(const itk::SegmentationSnapshot & snapshot, const std::vector<itk::SegmentationStep> & steps);
} // namespace varseg::interactive
