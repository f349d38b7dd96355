// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Request.h"

namespace varseg
{
/** Each label's volume in each frame; empty unless frames were followed. */
std::map<std::int64_t, std::vector<double>>
FrameVolumesOf(const itk::SegmentationSummary & summary);

/** The run's record as JSON; docs/command.md gives the format. */
std::string
ReportOf(const Outcome & outcome);

/** Rounded for a person, and in millilitres if it is of three axes. */
std::string
VolumeInWords(double volume, bool isSolid);

/** A few lines for a person: each label's volume, the stop reason and the time. */
std::string
SummaryOf(const Result & result);
} // namespace varseg
