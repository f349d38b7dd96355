// SPDX-License-Identifier: Apache-2.0
#pragma once

// Steps and marks as the user gave them, apart from any image.

#include "interactive/marks/RasterMarks.h"

#include <set>

namespace varseg::interactive
{
constexpr std::int64_t highestLabel = 65535;

/** Whether the step goes through the loop. The others open, begin or edit objects, and may be about several. */
bool
IsDrawn(const itk::SegmentationStep & step);

/** The objects that it names. */
std::set<std::int64_t>
LabelsOf(const itk::SegmentationStep & step);

/** Refuses marks that make no step, and numbers that no image would take. */
void
RequireStep(const itk::SegmentationStep & step);

/** Lets the step take other objects' voxels, if the overlap does and the step could. */
void
AllowTaking(itk::SegmentationOverlap overlap, itk::SegmentationStep & step);

/** One mark of the kind for each label. */
itk::SegmentationStep
StepFor(const itk::SegmentationMark & mark, const std::vector<std::int64_t> & labels);

/** One object a point. */
itk::SegmentationStep
StepOfPoints(const std::vector<itk::SegmentationPoint> & points, std::int64_t firstLabel);

using MarkList = std::vector<const itk::SegmentationMark *>;

/** What the marks so far say about one object. */
struct Standing
{
  /** Oldest first. Null stands for an edit that reshaped the object, and that ends earlier marks as a mask does. */
  MarkList drawn;
  /** Locks and unlocks, oldest first. */
  MarkList locks;
  double   lowest{ -std::numeric_limits<double>::infinity() };
  double   highest{ std::numeric_limits<double>::infinity() };
};

Standing
StandingOf(const MarkList & marks, std::int64_t label);
} // namespace varseg::interactive
