// SPDX-License-Identifier: Apache-2.0
#include "slicer/Fields.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "parameters/Values.h"

#include <algorithm>
#include <iomanip>

namespace varseg
{
namespace
{
constexpr int nodesPerList = 4;

Field
PlainField(const std::string & element, const Wording & wording)
{
  std::string name = wording.flag;
  std::replace(name.begin(), name.end(), '-', '_');
  return { element, "", name, wording.label, wording.help };
}

/** Slicer shows as many decimals as the default has. */
std::string
WithDecimals(double number)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::fixed << std::setprecision(std::abs(number) < 0.1 ? 6 : 3) << number;
  return text.str();
}

/** From a region's centre, half sizes and, if it is turned, axes. */
Numbers
BoxOf(const Numbers & region)
{
  if (region.size() != 6 && region.size() != 15)
  {
    Fail("The box has ", region.size(), " numbers. Give its centre and half sizes, and perhaps a rotation.");
  }
  Numbers box = region;
  for (std::size_t row = 0; row < 3; ++row)
  {
    double reach = region.size() == 6 ? region[3 + row] : 0.0;
    for (std::size_t column = 0; column < 3 && region.size() == 15; ++column)
    {
      reach += region[6 + 3 * row + column] * region[3 + column];
    }
    box[row] = region[row] - reach;
    box[3 + row] = region[row] + reach;
  }
  return box;
}

/** In millilitres, where 0 leaves it open. */
Field
VolumeField(const Option & option, const std::string & name, const std::string & label, const std::string & help)
{
  Field field{ "double", "", name, label + " (ml)", help + " 0 sets no limit.", "0.000" };
  field.take = [&option](Request & request, const Texts & texts) {
    if (ParseNumber(texts.back(), option.label) != 0.0)
    {
      SetOption(request, option, { texts.back() + "ml" });
    }
  };
  return field;
}

std::vector<Field>
VolumeRangeFields(const Option & option)
{
  std::vector<Field> ends{ VolumeField(option, "min_volume", "Smallest volume", "The least that the object can be."),
                           VolumeField(option, "max_volume", "Largest volume", "The most that the object can be.") };
  for (std::size_t end = 0; end < ends.size(); ++end)
  {
    ends[end].take = [&option, end](Request & request, const Texts & texts) {
      const double milliliters = ParseNumber(texts.back(), option.label);
      if (milliliters == 0.0)
      {
        return;
      }
      Value & range =
        request.options.try_emplace(option.flag, Numbers{ 0.0, std::numeric_limits<double>::infinity() }).first->second;
      std::get<Numbers>(range)[end] = cubicMillimetersPerMilliliter * milliliters;
    };
  }
  return ends;
}

/** Slicer sends a <point> that is not yet placed as 0,0,0. A file says which points are. */
Field
PointFileField(const Option & option)
{
  Field field =
    PlainField("pointfile",
               { option.flag + "-file",
                 option.label,
                 option.isLine ? "A line markup." : "A point list. Each of its selected, placed points counts." });
  field.attributes = std::string(option.isLine ? R"(type="line" )" : "") + R"(multiple="true" coordinateSystem="lps")";
  field.channel = "input";
  field.take = [&option](Request & request, const Texts & paths) {
    request.pointFiles[option.flag].push_back(paths.back());
  };
  return field;
}

void
ChooseWidget(const Option & option, Field & field)
{
  switch (option.kind)
  {
    case Kind::Flag:
      field.element = "boolean";
      field.defaultText = "false";
      break;
    case Kind::Switch:
    case Kind::Choice:
      field.element = "string-enumeration";
      field.choices = option.kind == Kind::Switch ? Texts{ "on", "off" } : option.choices;
      field.choices.insert(field.choices.begin(), static_cast<std::size_t>(option.allowsAuto), "auto");
      break;
    case Kind::Count:
      field.element = option.allowsAuto ? "string" : "integer";
      break;
    case Kind::Number:
      field.element = option.allowsAuto ? "string" : "double";
      field.defaultText = option.allowsAuto ? "auto" : WithDecimals(std::get<double>(option.defaultValue));
      break;
    case Kind::File:
      field.element = "file";
      field.channel = "input";
      break;
    case Kind::Labels:
      field.element = "integer-vector";
      break;
    case Kind::Points:
      field.element = "point";
      field.attributes = R"(multiple="true" coordinateSystem="lps")";
      field.help = "For scripts: a point list, all of whose selected points have to be placed.";
      field.isForScripts = true;
      break;
    case Kind::Box:
      field.element = "region";
      field.attributes = R"(coordinateSystem="lps")";
      field.help = option.flag == "background-box" ? "Nothing in this ROI, which may be rotated, is in the object."
                                                   : "Start from this ROI, which may be rotated.";
      field.take = [&option](Request & request, const Texts & texts) {
        request.options[option.flag] = BoxOf(std::get<Numbers>(ParseValue(option, texts)));
      };
      break;
    case Kind::Volume:
    case Kind::VolumeRange:
      break;
  }
}
} // namespace

std::vector<Field>
FieldsOf(const Option & option)
{
  Field field = PlainField("", option);
  if (option.kind == Kind::VolumeRange)
  {
    return VolumeRangeFields(option);
  }
  if (option.kind == Kind::Volume)
  {
    return { VolumeField(option, field.name, option.label, "The object does not pass it.") };
  }
  field.defaultText = DefaultText(option);
  field.take = [&option](Request & request, const Texts & texts) {
    // Setting points would forget the files that another field has named.
    const Texts files = request.pointFiles[option.flag];
    SetOption(request, option, texts);
    request.pointFiles[option.flag].insert(request.pointFiles[option.flag].end(), files.begin(), files.end());
  };
  ChooseWidget(option, field);
  return option.kind == Kind::Points ? std::vector{ field, PointFileField(option) } : std::vector{ field };
}

std::vector<Field>
FieldsOf(const Input & input)
{
  Field field = PlainField("image", input);
  field.attributes = input.role != Role::Values ? "type=\"label\"" : input.repeats ? "type=\"any\"" : "type=\"scalar\"";
  field.channel = "input";
  field.take = [&input](Request & request, const Texts & paths) {
    request.inputs[input.flag].emplace_back(paths.back());
  };
  std::vector<Field> fields(input.repeats ? nodesPerList : 1, field);
  for (std::size_t place = 1; place < fields.size(); ++place)
  {
    fields[place].name += Text("_", place + 1);
    fields[place].label += Text(", ", place + 1);
  }
  return fields;
}

Field
SegmentsFieldOf(const Input & input)
{
  Field field = PlainField(
    "string-vector",
    { input.flag + "-segment",
      input.label + ": segments",
      "If that is a segmentation, the names of the segments to take, with commas between. Empty takes all." });
  field.take = [&input](Request & request, const Texts & texts) {
    request.segments[input.flag] = Split(texts.back(), ',');
  };
  return field;
}

Field
FieldOf(const Output & output)
{
  Field        field = PlainField("image", output);
  const bool   isAsInput = output.channels == Channels::AsInput;
  const char * type = isAsInput ? "any" : output.channels == Channels::One ? "scalar" : "vector";
  field.attributes = Text("type=\"", type, "\" reference=\"image\"");
  field.help += isAsInput ? " Choose a vector volume if there are several channels." : "";
  field.channel = "output";
  field.take = [&output](Request & request, const Texts & paths) {
    request.destinations.outputs[output.flag] = paths.back();
  };
  return field;
}
} // namespace varseg
