// SPDX-License-Identifier: Apache-2.0
#include "io/marks/MarksFile.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/marks/JsonChecks.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace varseg
{
namespace
{
using Json = nlohmann::json;
using Written = nlohmann::ordered_json;

constexpr std::size_t mostMarks = 100000;
constexpr double      largestWhole = 1e15;

template <typename T>
std::vector<T>
NumbersIn(const Json & list, const char * key, const std::string & place)
{
  const auto isGood = [](const Json & entry) {
    const double number = entry.is_number() ? entry.get<double>() : NAN;
    return std::is_integral_v<T> ? number >= 0.0 && number <= largestWhole && number == std::round(number)
                                 : std::isfinite(number);
  };
  if (!list.is_array() || !std::all_of(list.begin(), list.end(), isGood))
  {
    Fail(place,
         " has a bad \"",
         key,
         "\". Give a list of ",
         std::is_integral_v<T> ? "whole numbers, 0 or more." : "finite numbers.");
  }
  return list.get<std::vector<T>>();
}

template <typename T>
std::vector<T>
NumbersOf(const Json & object, const char * key, const std::string & place)
{
  return object.contains(key) ? NumbersIn<T>(object[key], key, place) : std::vector<T>();
}

std::int64_t
WholeOf(const Json & object, const char * key, double fallback, double highest, const std::string & place)
{
  const double number = NumberOf(object, key, fallback, place);
  if (number != fallback && (number != std::round(number) || number < 0.0 || number > highest))
  {
    Fail(place, " has a bad \"", key, "\". Give a whole number up to ", highest, ".");
  }
  return static_cast<std::int64_t>(number);
}

std::string
WordOf(const Json & object, const char * key, const std::string & place)
{
  if (object.contains(key) && !object[key].is_string())
  {
    Fail(place, " has a bad \"", key, "\". Give text, in quotes.");
  }
  return object.value(key, "");
}

bool
SwitchOf(const Json & object, const char * key, const std::string & place)
{
  if (object.contains(key) && !object[key].is_boolean())
  {
    Fail(place, " has a bad \"", key, "\". Give true or false.");
  }
  return object.value(key, false);
}

itk::SegmentationMark
ParseMark(const Json & object, std::int64_t label, const std::string & place)
{
  // In the order of the kinds.
  static const std::vector<std::set<std::string>> keys{ { "kind", "points", "runs", "exact" },
                                                        { "kind", "points", "runs", "exact" },
                                                        { "kind", "points", "axes", "outside", "adds" },
                                                        { "kind", "points" },
                                                        { "kind", "runs", "axis" },
                                                        { "kind", "runs", "exact", "spreads" },
                                                        { "kind", "minimum", "maximum" },
                                                        { "kind", "runs", "axis", "outside", "adds" },
                                                        { "kind", "points" },
                                                        { "kind" },
                                                        { "kind", "other" },
                                                        { "kind", "points", "other" },
                                                        { "kind", "sigma" },
                                                        { "kind", "points", "axis" },
                                                        { "kind", "points", "axis" },
                                                        { "kind", "lowest", "highest" } };
  const std::vector<std::string> &                names = MarkKindNames();
  const auto kind = std::find(names.begin(), names.end(), object.is_object() ? WordOf(object, "kind", place) : "");
  if (kind == names.end())
  {
    Fail(place, " has no known \"kind\". Give one of ", names, ".");
  }
  std::set<std::string> known = keys[kind - names.begin()];
  known.insert("label");
  RequireKeys(object, known, place);
  itk::SegmentationMark mark{ static_cast<itk::SegmentationMarkKind>(kind - names.begin()),
                              WholeOf(object, "label", static_cast<double>(label), 65535, place) };
  for (const Json & point : object.contains("points") ? ListOf(object, "points", place) : Json::array())
  {
    mark.points.push_back(NumbersIn<double>(point, "points", place));
  }
  mark.axes = NumbersOf<double>(object, "axes", place);
  mark.runs = NumbersOf<std::int64_t>(object, "runs", place);
  mark.sliceAxis = static_cast<int>(WholeOf(object, "axis", -1, 15, place));
  mark.range = { NumberOf(object, "minimum", 0.0, place), NumberOf(object, "maximum", mark.range.maximum, place) };
  mark.isExact = SwitchOf(object, "exact", place);
  mark.isOutside = SwitchOf(object, "outside", place);
  mark.adds = SwitchOf(object, "adds", place);
  mark.spreads = SwitchOf(object, "spreads", place);
  mark.other = WholeOf(object, "other", 0, 65535, place);
  mark.sigma = NumberOf(object, "sigma", 0.0, place);
  mark.lowest = NumberOf(object, "lowest", mark.lowest, place);
  mark.highest = NumberOf(object, "highest", mark.highest, place);
  return mark;
}

std::vector<itk::SegmentationStep>
ParseSteps(const Json & list, const std::string & name)
{
  std::vector<itk::SegmentationStep> steps;
  std::size_t                        count = 0;
  for (const Json & object : list)
  {
    const std::string place = Text("Step ", steps.size() + 1, " of ", name);
    RequireKeys(object, { "label", "marks", "choice", "takes" }, place);
    const std::int64_t      label = WholeOf(object, "label", 1, 65535, place);
    itk::SegmentationStep & step = steps.emplace_back();
    for (const Json & mark : ListOf(object, "marks", place))
    {
      if (++count > mostMarks)
      {
        Fail("The file ", name, " has more than ", mostMarks, " marks. Give strokes or a mask instead.");
      }
      step.push_back(ParseMark(mark, label, Text("Mark ", count, " of ", name)));
    }
    if (step.empty())
    {
      Fail(place, " has no mark. Give one or more.");
    }
    step.back().choice = static_cast<unsigned int>(WholeOf(object, "choice", 0, 65535, place));
    step.back().takes = SwitchOf(object, "takes", place);
  }
  return steps;
}

Geometry
ParseGrid(const Json & object, const std::string & place)
{
  RequireKeys(object, { "size", "spacing", "origin", "direction" }, place);
  Geometry          grid{ NumbersOf<std::size_t>(object, "size", place),
                 {},
                 NumbersOf<double>(object, "spacing", place),
                 NumbersOf<double>(object, "origin", place),
                 NumbersOf<double>(object, "direction", place) };
  const std::size_t axes = grid.size.size();
  if (grid.spacing.size() != axes || grid.origin.size() != axes || grid.direction.size() != axes * axes)
  {
    Fail(place, " has lists of unequal axes. Save the marks again.");
  }
  grid.start.assign(axes, 0);
  return grid;
}

void
ParseObject(const Json & object, const std::string & place, Marks & marks)
{
  RequireKeys(object, { "label", "name", "colour", "volume", "runs" }, place);
  const std::int64_t label = WholeOf(object, "label", 1, 65535, place);
  if (object.contains("name"))
  {
    marks.captions.names[label] = WordOf(object, "name", place);
  }
  if (object.contains("colour"))
  {
    const auto parts = NumbersOf<std::int64_t>(object, "colour", place);
    if (parts.size() != 3 || *std::max_element(parts.begin(), parts.end()) > 255)
    {
      Fail(place, " has a bad \"colour\". Give red, green and blue, each up to 255.");
    }
    std::copy(parts.begin(), parts.end(), marks.captions.colors[label].begin());
  }
  if (object.contains("volume"))
  {
    marks.volumes[label] = NumberOf(object, "volume", 0.0, place);
  }
  if (object.contains("runs"))
  {
    marks.options.snapshot.objects[label] = NumbersOf<std::int64_t>(object, "runs", place);
  }
}

Written
ToJson(const itk::SegmentationMark & mark, std::int64_t labelOfStep)
{
  Written    object{ { "kind", MarkKindNames().at(static_cast<std::size_t>(mark.kind)) } };
  const auto add = [&](bool isSet, const char * key, const auto & value) {
    if (isSet)
    {
      object[key] = value;
    }
  };
  add(mark.label != labelOfStep, "label", mark.label);
  add(mark.other != 0, "other", mark.other);
  add(!mark.points.empty(), "points", mark.points);
  add(!mark.axes.empty(), "axes", mark.axes);
  add(mark.sliceAxis >= 0, "axis", mark.sliceAxis);
  add(!mark.runs.empty(), "runs", mark.runs);
  add(mark.range.minimum != 0.0, "minimum", mark.range.minimum);
  add(std::isfinite(mark.range.maximum), "maximum", mark.range.maximum);
  add(mark.isExact, "exact", true);
  add(mark.isOutside, "outside", true);
  add(mark.adds, "adds", true);
  add(mark.spreads, "spreads", true);
  add(mark.sigma != 0.0, "sigma", mark.sigma);
  add(std::isfinite(mark.lowest), "lowest", mark.lowest);
  add(std::isfinite(mark.highest), "highest", mark.highest);
  return object;
}

Written
ToJson(const itk::SegmentationStep & step)
{
  Written object{ { "label", step.at(0).label } };
  if (step.back().choice > 0)
  {
    object["choice"] = step.back().choice;
  }
  if (step.back().takes)
  {
    object["takes"] = true;
  }
  for (const itk::SegmentationMark & mark : step)
  {
    object["marks"].push_back(ToJson(mark, step[0].label));
  }
  return object;
}

std::string
OneALine(const Written & list)
{
  std::string text;
  for (const Written & entry : list)
  {
    text += (text.empty() ? "\n    " : ",\n    ") + entry.dump(-1, ' ', false, Written::error_handler_t::replace);
  }
  return "[" + text + "\n  ]";
}
} // namespace

const std::vector<std::string> &
MarkKindNames()
{
  static const std::vector<std::string> names{ "inside",  "outside", "box",          "diameter",
                                               "outline", "mask",    "volume-range", "lasso",
                                               "point",   "delete",  "merge",        "split",
                                               "smooth",  "lock",    "unlock",       "intensity-range" };
  return names;
}

Marks
ParseMarks(const std::string & text, const std::string & name)
{
  const Json        file = ParseJson(text, name);
  const std::string place = "The file " + name;
  if (!file.is_object() || !file.contains("format") || file["format"] != "varseg-marks")
  {
    Fail(place, " is no marks file. It needs \"format\": \"varseg-marks\". Give Slicer's points to --seed.");
  }
  const double formatVersion = NumberOf(file, "format_version", 0.0, place);
  if (formatVersion > marksFormatVersion)
  {
    Fail(place,
         " has the format version ",
         formatVersion,
         ", and this program reads up to ",
         marksFormatVersion,
         ". Use a newer varseg.");
  }
  if (formatVersion < 1.0 || formatVersion != std::round(formatVersion))
  {
    Fail(place, " has no good \"format_version\". Give \"format_version\": ", marksFormatVersion, ".");
  }
  RequireKeys(file,
              { "format",
                "format_version",
                "version",
                "weights",
                "proposal",
                "finish",
                "follow",
                "loans",
                "grid",
                "intensities",
                "checksum",
                "objects",
                "steps" },
              place);
  Marks marks{ WordOf(file, "version", place), WordOf(file, "weights", place) };
  marks.formatVersion = static_cast<int>(formatVersion);
  marks.options.snapshot.checksum = WordOf(file, "checksum", place);
  marks.intensities = NumbersOf<double>(file, "intensities", place);
  if (!marks.intensities.empty() && marks.intensities.size() != 2)
  {
    Fail(place, " has a bad \"intensities\". Give a mean and a standard deviation, or leave it out.");
  }
  marks.options.steps = ParseSteps(ListOf(file, "steps", place), name);
  if (const std::string proposal = WordOf(file, "proposal", place); proposal == "network" || proposal == "rules")
  {
    marks.options.proposal =
      proposal == "rules" ? itk::SegmentationProposal::Rules : itk::SegmentationProposal::Network;
  }
  else if (!proposal.empty())
  {
    Fail(place, " has a bad \"proposal\". Give \"network\" or \"rules\".");
  }
  if (file.contains("finish"))
  {
    marks.options.finish = SwitchOf(file, "finish", place);
  }
  // A saved file that does not say so was made with no frame followed.
  if (file.contains("follow") || !marks.version.empty())
  {
    marks.options.follow = SwitchOf(file, "follow", place);
  }
  for (const Json & loan : file.contains("loans") ? ListOf(file, "loans", place) : Json::array())
  {
    const std::string own = "A loan of " + name;
    RequireKeys(loan, { "label", "runs" }, own);
    marks.options.snapshot.loans.emplace_back(WholeOf(loan, "label", 1, 65535, own),
                                              NumbersOf<std::int64_t>(loan, "runs", own));
  }
  marks.grid = file.contains("grid") ? ParseGrid(file["grid"], "The grid of " + name) : Geometry();
  for (const Json & object : file.contains("objects") ? ListOf(file, "objects", place) : Json::array())
  {
    ParseObject(object, "An object of " + name, marks);
  }
  return marks;
}

Marks
ReadMarks(const std::string & path)
{
  return ParseMarks(ReadText(path), path);
}

void
RequireReadable(const std::string & text)
{
  constexpr std::size_t surelyRead = 1000000;
  try
  {
    if (text.size() > surelyRead)
    {
      ParseJson(text, "");
    }
  }
  catch (const Error &)
  {
    Fail("The objects have too many runs of voxels for a marks file. Save the labels alone, and open them with "
         "--objects.");
  }
}

std::string
TextOf(const Marks & marks)
{
  std::map<std::int64_t, Written> objects;
  for (const auto & [label, name] : marks.captions.names)
  {
    objects[label] = { { "label", label }, { "name", name } };
  }
  for (const auto & [label, color] : marks.captions.colors)
  {
    objects[label]["label"] = label;
    objects[label]["colour"] = color;
  }
  for (const auto & [label, volume] : marks.volumes)
  {
    objects[label]["label"] = label;
    objects[label]["volume"] = volume;
  }
  for (const auto & [label, runs] : marks.options.snapshot.objects)
  {
    objects[label]["label"] = label;
    objects[label]["runs"] = runs;
  }
  Written listed = Written::array();
  std::for_each(objects.begin(), objects.end(), [&](const auto & object) { listed.push_back(object.second); });
  Written steps = Written::array();
  for (const itk::SegmentationStep & step : marks.options.steps)
  {
    steps.push_back(ToJson(step));
  }
  Written loans = Written::array();
  for (const auto & [lender, runs] : marks.options.snapshot.loans)
  {
    loans.push_back({ { "label", lender }, { "runs", runs } });
  }
  const Geometry & grid = marks.grid;
  const Written    head{ { "format", "varseg-marks" },
                      { "format_version", marksFormatVersion },
                      { "version", marks.version },
                      { "weights", marks.weights },
                      { "proposal",
                        marks.options.proposal.Get() == itk::SegmentationProposal::Rules ? "rules" : "network" },
                      { "finish", marks.options.finish.GetOr(true) },
                      { "grid",
                           { { "size", grid.size },
                             { "spacing", grid.spacing },
                             { "origin", grid.origin },
                             { "direction", grid.direction } } },
                      { "intensities", marks.intensities },
                      { "checksum", marks.options.snapshot.checksum } };
  std::string      text = "{\n";
  for (const auto & item : head.items())
  {
    text += "  \"" + item.key() + "\": " + item.value().dump() + ",\n";
  }
  text += marks.options.follow.GetOr(false) ? "  \"follow\": true,\n" : "";
  // The objects' long lists of voxels come last, out of a reader's way.
  return text + "  \"steps\": " + OneALine(steps) + ",\n  \"objects\": " + OneALine(listed) +
         (loans.empty() ? "" : ",\n  \"loans\": " + OneALine(loans)) + "\n}\n";
}
} // namespace varseg
