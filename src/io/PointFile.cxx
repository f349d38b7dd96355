// SPDX-License-Identifier: Apache-2.0
#include "io/PointFile.h"

#include "grid/Message.h"
#include "io/TextFile.h"

#include <nlohmann/json.hpp>

namespace varseg
{
namespace
{
bool
IsRas(const std::string & system, const std::string & where)
{
  const std::string word = Lowered(Trimmed(system));
  if (word != "ras" && word != "0" && word != "lps" && word != "1")
  {
    Fail(where, " has the coordinate system \"", system.substr(0, 40), "\". Save the points as LPS or RAS.");
  }
  return word == "ras" || word == "0";
}

void
Add(Points & points, std::vector<double> point, bool isRas, const std::string & name)
{
  if (point.size() != 3)
  {
    Fail(name, " has a point with ", point.size(), " coordinates. Give three.");
  }
  if (points.size() == maxPoints)
  {
    Fail(name, " has more than ", maxPoints, " points. Give them as a seed image.");
  }
  for (std::size_t axis = 0; axis < 2 && isRas; ++axis)
  {
    point[axis] = 0.0 - point[axis];
  }
  points.push_back(std::move(point));
}

/** By name in a .mrk.json, and by number in a .fcsv. */
bool
IsPlaced(const std::string & status, const std::string & where)
{
  static const std::map<std::string, bool> known{ { "undefined", false }, { "0", false },      { "preview", false },
                                                  { "1", false },         { "defined", true }, { "2", true },
                                                  { "missing", false },   { "3", false },      { "", true } };
  const auto                               found = known.find(Lowered(Trimmed(status)));
  if (found == known.end())
  {
    Fail(where,
         " has a point with the status \"",
         status.substr(0, 40),
         "\". Write defined (2) for a placed one, and undefined (0) for another.");
  }
  return found->second;
}

double
MillimetersPerUnit(const nlohmann::json & markup, const std::string & name)
{
  // Either a word, or a coded term that begins with it.
  const nlohmann::json given = markup.value("coordinateUnits", nlohmann::json("mm"));
  const auto           unit = (given.is_array() ? given.at(0) : given).get<std::string>();
  if (unit != "mm" && unit != "um")
  {
    Fail(name, " has the unit \"", unit.substr(0, 40), "\". Save the points in mm.");
  }
  return unit == "mm" ? 1.0 : 1e-3;
}

/** Quoted fields may hold commas; the quotes themselves are dropped. */
std::vector<std::string>
FieldsOf(const std::string & line)
{
  std::vector<std::string> fields(1);
  bool                     isQuoted = false;
  for (const char letter : line)
  {
    if (letter == '"')
    {
      isQuoted = !isQuoted;
    }
    else if (letter == ',' && !isQuoted)
    {
      fields.emplace_back();
    }
    else
    {
      fields.back() += letter;
    }
  }
  return fields;
}
} // namespace

Points
ParseMarkupsJson(const std::string & text, const std::string & name, Taking taking)
try
{
  const nlohmann::json document = ParseJson(text, name);
  Points               points;
  for (const nlohmann::json & markup : document.at("markups"))
  {
    const bool           isRas = IsRas(markup.value("coordinateSystem", "LPS"), name);
    const double         scale = MillimetersPerUnit(markup, name);
    const nlohmann::json none = nlohmann::json::array();
    for (const nlohmann::json & control : markup.contains("controlPoints") ? markup["controlPoints"] : none)
    {
      if (!IsPlaced(control.value("positionStatus", "defined"), name) ||
          (taking == Taking::Selected && !control.value("selected", true)))
      {
        continue;
      }
      auto point = control.at("position").get<std::vector<double>>();
      std::transform(point.begin(), point.end(), point.begin(), [scale](double value) { return scale * value; });
      Add(points, std::move(point), isRas, name);
    }
  }
  return points;
}
catch (const nlohmann::json::exception & error)
{
  const std::string cause = error.what();
  Fail(name, " is not a Slicer markups file: ", cause.substr(cause.find("] ") + 2), ". Save it again as .mrk.json.");
}

Points
ParseFiducialCsv(const std::string & text, const std::string & name, Taking taking)
{
  constexpr std::size_t longestLine = 100000;
  Points                points;
  std::string           system;
  bool                  isOfSlicer3 = false;
  std::istringstream    lines(text);
  std::size_t           number = 0;
  for (std::string line; std::getline(lines, line);)
  {
    if (++number > 5 * maxPoints || line.size() > longestLine)
    {
      Fail(name,
           " passes the limit of ",
           5 * maxPoints,
           " lines of ",
           longestLine,
           " letters. Give its points as a seed image.");
    }
    const std::vector<std::string> fields = FieldsOf(line);
    const std::string              first = Lowered(Trimmed(fields[0]));
    if (first.rfind('#', 0) == 0)
    {
      system = first.find("coordinatesystem") != std::string::npos ? first.substr(first.find('=') + 1) : system;
      // Slicer 3 knew only RAS, and had the columns label,x,y,z,sel,vis.
      isOfSlicer3 =
        isOfSlicer3 || first.find("fiducial list file") != std::string::npos || HasEnding(first, "columns = label");
      continue;
    }
    if (line.find_first_not_of(" \t,\"") == std::string::npos)
    {
      continue;
    }
    const std::string where = Text(name, ", line ", number);
    if (system.empty() && !isOfSlicer3)
    {
      Fail(where, " comes before any coordinate system. Begin the file with \"# CoordinateSystem = LPS\" or RAS.");
    }
    if (fields.size() < 4)
    {
      Fail(where, " is not id,x,y,z with commas between. Save the points again as .fcsv.");
    }
    // Since Slicer 5 a 15th field says whether the point was placed.
    const bool isSelected = fields.size() < 10 || Trimmed(fields[9]) != "0";
    if (IsPlaced(fields.size() >= 16 ? fields[14] : "", where) && (isSelected || taking == Taking::All))
    {
      Add(points,
          { ParseNumber(fields[1], where), ParseNumber(fields[2], where), ParseNumber(fields[3], where) },
          system.empty() || IsRas(system, name),
          name);
    }
  }
  return points;
}

bool
IsPointFile(const std::string & path)
{
  return HasEnding(path, ".json") || HasEnding(path, ".fcsv");
}

Points
ReadPoints(const std::string & path, Taking taking)
{
  Points points =
    (HasEnding(path, ".json") ? ParseMarkupsJson : ParseFiducialCsv)(ReadText(path, maxPointBytes), path, taking);
  if (points.empty() && taking == Taking::All)
  {
    Fail(path, " holds no placed points. Place some, and save it again.");
  }
  return points;
}
} // namespace varseg
