// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/loop/Ranking.h"

namespace varseg::interactive
{
void
SayOnce(std::vector<std::string> & said, const std::string & text);

/** Warns if the ranking gives reason to think that another object was meant than the chosen one. */
void
ReportDoubts(const std::vector<Ranked> & ranking, std::size_t choice, itk::SegmentationSummary & summary);

/** Warns if a correction adds more than the marks before it make likely. */
void
ReportLeap(const Goal & goal, const Patch & change, itk::SegmentationSummary & summary);

/** A loop confines the object on its own slice alone. Warns if the object is far wider on others. */
void
ReportOutgrowth(const std::vector<Outline> & lassos, const Patch & object, itk::SegmentationSummary & summary);
} // namespace varseg::interactive
