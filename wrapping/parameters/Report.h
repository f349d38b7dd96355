#pragma once

#include "parameters/Method.h"

namespace varseg
{
/** The run's record as JSON; docs/command.md gives the format. */
std::string
ReportOf(const Method & method, const Arguments & arguments, const Result & result);

/** A few lines for a person: each label's volume, the stop reason and the time. */
std::string
SummaryOf(const Result & result);
} // namespace varseg
