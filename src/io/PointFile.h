// SPDX-License-Identifier: Apache-2.0
#pragma once

// 3D Slicer's markups, as LPS points in millimetres. `name` is for messages.

#include <string>
#include <vector>

namespace varseg
{
using Points = std::vector<std::vector<double>>;

constexpr std::size_t maxPoints = 100000;
constexpr double      maxPointBytes = 100e6;

/** Points that are not placed never count. */
enum class Taking
{
  All,
  /** As in Slicer's modules, where a list may also be empty. */
  Selected
};

bool
IsPointFile(const std::string & path);
/** Taking all, it refuses a file without points. */
Points
ReadPoints(const std::string & path, Taking taking = Taking::All);

Points
ParseMarkupsJson(const std::string & text, const std::string & name, Taking taking = Taking::All);
Points
ParseFiducialCsv(const std::string & text, const std::string & name, Taking taking = Taking::All);
} // namespace varseg
