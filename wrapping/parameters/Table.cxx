// SPDX-License-Identifier: Apache-2.0
#include "parameters/Table.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "parameters/Report.h"

#include <algorithm>

namespace varseg
{
namespace
{
using Measures = itk::SegmentationMeasures;
using Cells = std::vector<std::pair<std::string, Cell>>;

constexpr std::int64_t tableVersion = 1;
constexpr std::size_t  rowsInSummary = 20;

Cell
Measured(double value)
{
  return std::isfinite(value) ? Cell(value) : Cell();
}

Cells
CellsOf(const Measures & row, const std::string & name, bool hasReference)
{
  const auto centroid = [&](std::size_t axis) {
    return axis < row.centroid.size() ? Cell(row.centroid[axis]) : Cell();
  };
  Cells cells{ { "label", row.label },
               { "name", name },
               { "frame", static_cast<std::int64_t>(row.frame) },
               { "voxels", static_cast<std::int64_t>(row.voxels) },
               { "volume", row.volume },
               { "surface_area", row.surfaceArea },
               { "centroid_x", centroid(0) },
               { "centroid_y", centroid(1) },
               { "centroid_z", centroid(2) },
               { "longest_diameter", Measured(row.longestDiameter) },
               { "long_axis", Measured(row.longAxis) },
               { "short_axis", Measured(row.shortAxis) },
               { "mean", Measured(row.mean) },
               { "standard_deviation", Measured(row.standardDeviation) },
               { "minimum", Measured(row.minimum) },
               { "median", Measured(row.median) },
               { "maximum", Measured(row.maximum) } };
  if (hasReference)
  {
    cells.insert(cells.end(),
                 { { "reference_volume", Measured(row.referenceVolume) },
                   { "dice", Measured(row.dice) },
                   { "surface_dice", Measured(row.surfaceDice) },
                   { "mean_surface_distance", Measured(row.meanSurfaceDistance) },
                   { "hausdorff_95", Measured(row.hausdorff95) },
                   { "hausdorff", Measured(row.hausdorff) } });
  }
  return cells;
}

std::string
LineOf(const Measures & row, const std::string & name, bool hasFrames, bool isSolid)
{
  std::string line = Text("label ", row.label, name.empty() ? "" : " (" + OnOneLine(name) + ")");
  line += hasFrames ? Text(", frame ", row.frame) : "";
  line += ": " + VolumeInWords(row.volume, isSolid);
  line += row.voxels > 0 ? Text(", ", Roughly(row.longestDiameter), isSolid ? " mm" : "", " long") : "";
  line += std::isfinite(row.mean) ? Text(", mean ", Roughly(row.mean)) : "";
  return line + (std::isfinite(row.dice) ? Text(", Dice ", Roughly(row.dice), "\n") : "\n");
}

std::string
Quoted(const std::string & text, bool isForSlicer)
{
  const std::string trimmed = Trimmed(text);
  std::string       quoted = !isForSlicer && trimmed.find_first_of("=+-@") == 0 ? "\"'" : "\"";
  // Slicer's reader knows no doubled quotes.
  const char * quote = isForSlicer ? "'" : "\"\"";
  for (const char letter : OnOneLine(text))
  {
    quoted += letter == '"' ? quote : std::string(1, letter);
  }
  return quoted + '"';
}

std::string
TextOf(const Cell & cell, bool isForSlicer)
{
  if (const auto * text = std::get_if<std::string>(&cell))
  {
    return Quoted(*text, isForSlicer);
  }
  if (const auto * number = std::get_if<double>(&cell))
  {
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    stream.precision(10);
    stream << *number;
    return stream.str();
  }
  return std::holds_alternative<std::int64_t>(cell) ? Text(std::get<std::int64_t>(cell)) : "";
}
} // namespace

Table
TableOf(const itk::SegmentationTable & measures, const Volume & labels, bool hasReference)
{
  Table table;
  table.remarks = { measures.warnings, measures.notices };
  for (const auto & cell : CellsOf({}, "", hasReference))
  {
    table.columns.push_back(cell.first);
  }
  for (const Measures & row : measures.rows)
  {
    const auto        look = labels.segments.find(row.label);
    const std::string name = look == labels.segments.end() ? "" : look->second.name;
    auto &            cells = table.rows.emplace_back();
    for (const auto & cell : CellsOf(row, name, hasReference))
    {
      cells.push_back(cell.second);
    }
    if (table.rows.size() <= rowsInSummary)
    {
      table.summary += LineOf(row, name, measures.rows.back().frame > 0, labels.Dimension() > 2);
    }
  }
  table.summary += table.rows.size() > rowsInSummary ? Text("and ", table.rows.size() - rowsInSummary, " more\n") : "";
  return table;
}

void
RequireFormatForTable(const std::string & path)
{
  if (!HasEnding(path, ".csv") && !HasEnding(path, ".tsv"))
  {
    Fail("Cannot write ", path, ": a table is text. End its name in .csv or .tsv.");
  }
}

void
WriteTable(const std::string & path, const Table & table, bool isForSlicer)
{
  const char  separator = HasEnding(path, ".tsv") ? '\t' : ',';
  std::string text;
  for (const std::string & column : table.columns)
  {
    text += column + separator;
  }
  text += "format_version\n";
  for (const std::vector<Cell> & row : table.rows)
  {
    for (const Cell & cell : row)
    {
      text += TextOf(cell, isForSlicer) + separator;
    }
    text += Text(tableVersion, '\n');
  }
  // Excel reads UTF-8 only after a byte order mark, which some other readers would take for a part of the first header.
  const bool needsMark = std::any_of(text.begin(), text.end(), [](unsigned char letter) { return letter > 127; });
  WriteText(path, (needsMark && !isForSlicer ? "\xEF\xBB\xBF" : "") + text);
}
} // namespace varseg
