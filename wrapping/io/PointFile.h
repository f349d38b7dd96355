#pragma once

// 3D Slicer's markups, as LPS points in millimetres. `name` is for messages.

#include <string>
#include <vector>

namespace varseg
{
using Points = std::vector<std::vector<double>>;

constexpr std::size_t maxPoints = 100000;

bool
IsPointFile(const std::string & path);
/** Refuses a file without points. */
Points
ReadPoints(const std::string & path);

Points
ParseMarkupsJson(const std::string & text, const std::string & name);
Points
ParseFiducialCsv(const std::string & text, const std::string & name);
} // namespace varseg
