// SPDX-License-Identifier: Apache-2.0
#include "parameters/Values.h"

#include "grid/Message.h"
#include "io/TextFile.h"

#include <algorithm>

namespace varseg
{
namespace
{
double
ParseWhole(const std::string & text, const std::string & flag, double lowest, double highest)
{
  const double number = ParseNumber(text, flag);
  if (number != std::round(number) || number < lowest || number > highest)
  {
    Fail(flag, ": ", text, " is not a whole number from ", lowest, " to ", highest, ".");
  }
  return number;
}

double
ParseVolume(const std::string & text, const std::string & flag)
{
  if (Lowered(text) == "inf")
  {
    return std::numeric_limits<double>::infinity();
  }
  if (HasEnding(text, "ml"))
  {
    return cubicMillimetersPerMilliliter * ParseNumber(text.substr(0, text.size() - 2), flag);
  }
  return ParseNumber(text, flag);
}

Numbers
ParseVolumeRange(const std::string & text, const std::string & flag)
{
  const std::vector<std::string> ends = Split(text, ',');
  if (ends.size() != 2)
  {
    Fail(flag, ": \"", text, "\" is not two volumes. Write MIN,MAX, as in 12ml,16ml.");
  }
  Numbers range{ ParseVolume(ends[0], flag), ParseVolume(ends[1], flag) };
  if (HasEnding(ends[0], "ml") != HasEnding(ends[1], "ml") && range[0] != 0.0 && std::isfinite(range[1]))
  {
    Fail(flag, ": only one end of \"", text, "\" has a unit. Write ml after both, as in 12ml,16ml.");
  }
  return range;
}

Numbers
ParseNumbers(const std::string & text, const std::string & flag)
{
  Numbers numbers;
  for (const std::string & part : Split(text, ','))
  {
    numbers.push_back(ParseNumber(part, flag));
  }
  if (numbers.size() < 2)
  {
    Fail(flag, ": \"", text, "\" is not a list of coordinates. Write them with commas, as in 9,3,22.");
  }
  return numbers;
}

std::string
ParseChoice(const Option & option, const std::vector<std::string> & choices, const std::string & text)
{
  if (std::find(choices.begin(), choices.end(), Lowered(text)) == choices.end())
  {
    Fail("--", option.flag, ": \"", text, "\" is not one of ", Placeholder(option), ".");
  }
  return Lowered(text);
}
} // namespace

Value
ParseValue(const Option & option, const std::vector<std::string> & texts)
{
  const std::string flag = "--" + option.flag;
  const std::string text = Trimmed(texts.back());
  if (option.allowsAuto && Lowered(text) == "auto")
  {
    return {};
  }
  switch (option.kind)
  {
    case Kind::Flag:
    case Kind::Switch:
      return ParseChoice(option, { "on", "off" }, text) == "on";
    case Kind::Count:
      return ParseWhole(text, flag, 0.0, 2.0e9);
    case Kind::Number:
      return ParseNumber(text, flag);
    case Kind::Choice:
      return ParseChoice(option, option.choices, text);
    case Kind::File:
      return texts.back();
    case Kind::VolumeRange:
      return ParseVolumeRange(text, flag);
    case Kind::Volume:
      return ParseVolume(text, flag);
    case Kind::Box:
      return ParseNumbers(text, flag);
    case Kind::Labels:
    {
      Numbers labels;
      for (const std::string & list : texts)
      {
        for (const std::string & label : Split(list, ','))
        {
          labels.push_back(ParseWhole(label, flag, -9.0e15, 9.0e15));
        }
      }
      return labels;
    }
    case Kind::Points:
      break;
  }
  std::vector<Numbers> points;
  points.reserve(texts.size());
  for (const std::string & point : texts)
  {
    points.push_back(ParseNumbers(point, flag));
  }
  return points;
}

std::string
Placeholder(const Option & option)
{
  switch (option.kind)
  {
    case Kind::Flag:
      return "";
    case Kind::Switch:
      return "on|off";
    case Kind::Count:
    case Kind::Labels:
      return "N";
    case Kind::Number:
      return "X";
    case Kind::File:
      return "FILE";
    case Kind::VolumeRange:
      return "MIN,MAX";
    case Kind::Volume:
      return "VOLUME";
    case Kind::Box:
      return "CORNER,CORNER";
    case Kind::Points:
      return option.isLine ? "POINT,POINT" : "X,Y,Z";
    case Kind::Choice:
      break;
  }
  std::string all;
  for (const std::string & choice : option.choices)
  {
    all += (all.empty() ? "" : "|") + choice;
  }
  return all;
}

std::string
DefaultText(const Option & option)
{
  if (const auto * number = std::get_if<double>(&option.defaultValue))
  {
    return Text(*number);
  }
  if (const auto * choice = std::get_if<std::string>(&option.defaultValue))
  {
    return *choice;
  }
  return option.allowsAuto ? "auto" : "";
}
} // namespace varseg
