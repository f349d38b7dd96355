// SPDX-License-Identifier: Apache-2.0
#include "slicer/Panel.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "parameters/Measuring.h"
#include "slicer/Fields.h"

#include <algorithm>

namespace varseg
{
namespace
{
Field
ScanField()
{
  Field field{ "image", "type=\"any\"", "image", "Image", "The scan to segment." };
  field.channel = "input";
  field.index = 0;
  field.take = [](Request & request, const Texts & paths) { request.image = paths.back(); };
  return field;
}

Field
LabelsField()
{
  Field field{ "image",
               "type=\"label\" reference=\"image\"",
               "output",
               "Result",
               "A segmentation or label volume, whose contents are replaced." };
  field.channel = "output";
  field.index = 1;
  field.take = [](Request & request, const Texts & paths) { request.destinations.labels = paths.back(); };
  return field;
}

Field
ThreadsField()
{
  Field field{
    "integer", "", "threads", "Threads", "The most to use; 0 is all. The result does not depend on it.", "0"
  };
  field.take = [](Request & request, const Texts & texts) {
    const double threads = ParseNumber(texts.back(), "Threads");
    RequireWithin("number of threads", threads, 0, 1024);
    request.threads = static_cast<unsigned int>(threads);
  };
  return field;
}

Field
ReportField()
{
  Field field{ "file", "fileExtensions=\".json\"", "report", "Report", "A file for the record of the run." };
  field.channel = "output";
  field.take = [](Request & request, const Texts & paths) { request.destinations.report = paths.back(); };
  return field;
}

Field
SurfaceField()
{
  Field field{
    "file", "fileExtensions=\".stl,.ply\"", "surface", "Surface", "A file for the object's smooth, closed surface."
  };
  field.channel = "output";
  field.take = [](Request & request, const Texts & paths) { request.destinations.surface = paths.back(); };
  return field;
}

Field
SaveMarksField()
{
  Field field{
    "file", "fileExtensions=\".json\"", "save_marks", "Save marks", "A file from which the result can be made again."
  };
  field.channel = "output";
  field.take = [](Request & request, const Texts & paths) { request.destinations.marks = paths.back(); };
  return field;
}

Field
TableField()
{
  Field field{ "table", "fileExtensions=\".csv\"", "table", "Table", "A row for each object. Lengths are in mm." };
  field.channel = "output";
  field.index = 2;
  field.take = [](Request & request, const Texts & paths) { request.destinations.table = paths.back(); };
  return field;
}

FieldGroup
Results()
{
  FieldGroup results{
    "Results",
    "What the last run found.",
    false,
    { { "string-vector", "", "labels", "Labels", "The result's label values." },
      { "string-vector", "", "volumes", "Volumes (ml)", "Each label's volume." },
      { "string", "", "stop_reason", "Stopped because", "Anything but converged deserves a close look." },
      { "string", "", "warnings", "Warnings", "Reasons to doubt the result." } }
  };
  for (Field & field : results.fields)
  {
    field.channel = "output";
  }
  return results;
}

void
Append(FieldGroup & group, const std::vector<Field> & fields)
{
  group.fields.insert(group.fields.end(), fields.begin(), fields.end());
}

void
Join(std::string & list, const char * separator, const std::string & entry)
{
  list += (list.empty() ? "" : separator) + entry;
}

/** Slicer's reader throws at a line that has no value. */
std::string
ReturnLine(const char * name, const std::string & value)
{
  return Text(name, " = ", value.empty() ? "none" : value, "\n");
}
} // namespace

Panel
PanelOf(const Method & method)
{
  FieldGroup top{ "Segment", method.purpose, false, { ScanField() } };
  FieldGroup more{ "Advanced: more marks and outputs", "None of these is needed.", true, {} };
  FieldGroup expert{ "Advanced: model and solver", "auto chooses from the image.", true, {} };
  std::map<std::string, std::vector<Field>> essentials;
  std::vector<Field>                        scripted;
  const auto                                place = [&](const Wording & wording, const std::vector<Field> & all) {
    std::vector<Field> fields;
    std::partition_copy(all.begin(),
                        all.end(),
                        std::back_inserter(scripted),
                        std::back_inserter(fields),
                        std::mem_fn(&Field::isForScripts));
    if (std::count(method.essentials.begin(), method.essentials.end(), wording.flag) > 0)
    {
      essentials[wording.flag] = fields;
    }
    else
    {
      Append(wording.isAdvanced ? expert : more, fields);
    }
  };
  for (const Input & input : method.inputs)
  {
    place(input, FieldsOf(input));
    if (input.role != Role::Values)
    {
      (input.isAdvanced ? expert : more).fields.push_back(SegmentsFieldOf(input));
    }
  }
  for (const Option & option : method.options)
  {
    if (option.flag != "coordinates") // Slicer converts its own points.
    {
      place(option, FieldsOf(option));
    }
  }
  for (const Output & output : method.outputs)
  {
    place(output, { FieldOf(output) });
  }
  for (const std::string & flag : method.essentials)
  {
    Append(top, essentials.at(flag));
  }
  top.fields.push_back(LabelsField());
  more.fields.push_back(ReportField());
  more.fields.push_back(SurfaceField());
  Append(more, method.savesMarks ? std::vector{ SaveMarksField() } : std::vector<Field>());
  expert.fields.push_back(ThreadsField());
  Panel panel{ top, Results(), more, expert };
  if (!scripted.empty())
  {
    panel.push_back({ "For scripts", "In the panel, use the point lists above.", true, scripted });
  }
  return panel;
}

Panel
MeasuringPanel()
{
  const Method & method = Measuring();
  FieldGroup     top{ "Measure", method.purpose, false, { ScanField() } };
  FieldGroup     more{ "Advanced", "None of these is needed.", true, {} };
  top.fields[0].help = "The scan whose intensities are measured.";
  for (const Input & input : method.inputs)
  {
    Append(top, FieldsOf(input));
    more.fields.push_back(SegmentsFieldOf(input));
  }
  top.fields[1].index = 1;
  top.fields.push_back(TableField());
  for (const Option & option : method.options)
  {
    Append(more, FieldsOf(option));
  }
  more.fields.push_back(ThreadsField());
  FieldGroup results = Results();
  results.fields = { results.fields.back() };
  return { top, results, more };
}

std::string
WarningsLineOf(const Texts & warnings)
{
  std::string all;
  for (const std::string & warning : warnings)
  {
    Join(all, " ", OnOneLine(warning));
  }
  return ReturnLine("warnings", all);
}

std::string
ReturnValuesOf(const Result & result)
{
  std::string labels;
  std::string volumes;
  for (const auto & [label, volume] : result.summary.volumes)
  {
    Join(labels, ",", Text(label));
    Join(volumes, ",", Text(volume / cubicMillimetersPerMilliliter));
  }
  return ReturnLine("labels", labels) + ReturnLine("volumes", volumes) +
         ReturnLine("stop_reason", itk::ToString(result.summary.stopReason)) + WarningsLineOf(result.summary.warnings);
}
} // namespace varseg
