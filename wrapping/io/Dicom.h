#pragma once

#include "io/Volume.h"

namespace varseg
{
/** The series in a folder or below it, sorted by position and with slope and intercept applied. Among several, `series`
 * picks one by its place in the list that the refusal shows, or by its UID. */
Volume
ReadDicomFolder(const std::string & folder, const std::string & series, Remarks & remarks);
} // namespace varseg
