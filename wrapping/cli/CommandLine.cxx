// SPDX-License-Identifier: Apache-2.0
#include "cli/CommandLine.h"

#include "parameters/Measuring.h"
#include "parameters/Values.h"

#include <CLI/CLI.hpp>

namespace varseg
{
namespace
{
std::string
GroupOf(const Wording & wording)
{
  return wording.isAdvanced ? "Advanced" : "Options";
}

std::string
RequireName(const std::string & path)
{
  return path.empty() ? "the file's name is empty" : "";
}

/** Takes exactly one argument each time, so that neither a negative number nor a later path is mistaken. */
CLI::Option *
AddTexts(CLI::App &                                 command,
         const Wording &                            wording,
         const std::string &                        placeholder,
         bool                                       repeats,
         const std::function<void(const Texts &)> & take)
{
  const auto callback = [take](const CLI::results_t & texts) {
    take(texts);
    return true;
  };
  return command.add_option("--" + wording.flag, callback, wording.help + (repeats ? " Repeats." : ""))
    ->type_name(placeholder)
    ->type_size(1)
    ->expected(1)
    ->multi_option_policy(repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::Throw)
    ->group(GroupOf(wording));
}

void
AddOption(CLI::App & command, const Option & option, std::map<const Option *, Texts> & given)
{
  if (option.kind == Kind::Flag)
  {
    command
      .add_flag_callback(
        "--" + option.flag, [&] { given[&option] = { "on" }; }, option.help)
      ->group(GroupOf(option));
    return;
  }
  const bool repeats = (option.kind == Kind::Points && !option.isLine) || option.kind == Kind::Labels;
  AddTexts(command, option, Placeholder(option), repeats, [&](const Texts & texts) {
    given[&option] = texts;
  })->default_str(DefaultText(option));
}

void
AddSegments(CLI::App & command, const Input & input, const std::string & shownAs, Request & request)
{
  const Wording wording{
    input.flag + "-segment",
    "",
    "Take this segment of " + shownAs +
      ", a Slicer segmentation, DICOM SEG or RTSTRUCT. Segments become 1, 2, ... in the order named.",
    true
  };
  AddTexts(command, wording, "NAME", true, [&](const Texts & names) {
    request.segments[input.flag] = names;
  })->needs(shownAs);
}

void
AddInput(CLI::App & command, const Input & input, Request & request)
{
  AddTexts(command, input, "FILE", input.repeats, [&](const Texts & paths) {
    request.inputs[input.flag].assign(paths.begin(), paths.end());
  });
  if (input.role != Role::Values)
  {
    AddSegments(command, input, "--" + input.flag, request);
  }
}

/** With its first argument, the image. */
CLI::App &
AddCommand(CLI::App & app, const Method & method, Request & request)
{
  CLI::App & command = *app.add_subcommand(method.command, method.purpose);
  command.callback([&] { request.method = &method; });
  command.add_option("IMAGE", std::get<std::string>(request.image), "An image file, or a folder of DICOM files.")
    ->required()
    ->type_name("");
  return command;
}

void
AddSharedOptions(CLI::App & command, CommandLine & line)
{
  command
    .add_option("--series",
                line.request.series,
                "Among several DICOM or OME series, the one at this place in their list. For DICOM also number=N for "
                "its Series Number, its description, its UID or one of its files.")
    ->type_name("N|TEXT");
  command.add_option("--threads", line.request.threads, "The most threads to use; the result does not depend on it.")
    ->type_name("N")
    ->check(CLI::Range(0, 1024).description(""));
  command.add_flag("--quiet", line.isQuiet, "Print only warnings and errors.");
}

void
AddMeasuring(CLI::App & app, CommandLine & line, std::map<const Option *, Texts> & given)
{
  Request &      request = line.request;
  const Method & method = Measuring();
  const Input &  labels = method.inputs.front();
  CLI::App &     command = AddCommand(app, method, request);
  command
    .add_option_function<std::string>(
      "LABELS", [&](const std::string & path) { request.inputs[labels.flag] = { path }; }, labels.help)
    ->required()
    ->type_name("");
  command.add_option("TABLE", request.destinations.table, "The .csv or .tsv file to write.")
    ->required()
    ->check(RequireName)
    ->type_name("");
  AddSegments(command, labels, "LABELS", request);
  AddInput(command, method.inputs.back(), request);
  for (const Option & option : method.options)
  {
    AddOption(command, option, given);
  }
  AddSharedOptions(command, line);
}

void
AddMethod(CLI::App & app, const Method & method, CommandLine & line, std::map<const Option *, Texts> & given)
{
  Request &      request = line.request;
  Destinations & destinations = request.destinations;
  CLI::App &     command = AddCommand(app, method, request);
  command.add_option("OUTPUT", destinations.labels, "The label image to write.")
    ->required()
    ->check(RequireName)
    ->type_name("");
  for (const Input & input : method.inputs)
  {
    AddInput(command, input, request);
  }
  for (const Option & option : method.options)
  {
    AddOption(command, option, given);
  }
  for (const Output & output : method.outputs)
  {
    AddTexts(command, output, "FILE", false, [&](const Texts & paths) {
      destinations.outputs[output.flag] = paths[0];
    })->check(RequireName);
  }
  command.add_option("--report", destinations.report, "Write a record of the run.")->type_name("FILE.json");
  command.add_option("--preview", destinations.preview, "Write a picture of the result.")->type_name("FILE.png");
  command.add_option("--surface", destinations.surface, "Write the object's smooth, closed surface, in LPS mm.")
    ->type_name("FILE.stl|ply");
  if (method.savesMarks)
  {
    command
      .add_option("--save-marks", destinations.marks, "Write the marks and their voxels, which --marks opens again.")
      ->type_name("FILE.json");
  }
  AddSharedOptions(command, line);
}
} // namespace

std::optional<CommandLine>
ParseCommandLine(int argc, const char * const * argv)
{
  CLI::App app("Segments a scan from a little knowledge about it. See varseg METHOD --help.", "varseg");
  app.set_version_flag("--version", VARSEG_VERSION);
  app.require_subcommand(1);
  app.get_formatter()->column_width(36);
  CommandLine                     line;
  std::map<const Option *, Texts> given;
  std::string                     commands;
  for (const Method & method : Methods())
  {
    AddMethod(app, method, line, given);
    commands += (commands.empty() ? "" : ", ") + method.command;
  }
  AddMeasuring(app, line, given);
  try
  {
    app.parse(argc, argv);
  }
  catch (const CLI::Success & success)
  {
    app.exit(success);
    return std::nullopt;
  }
  catch (const CLI::ParseError & error)
  {
    if (app.get_subcommands().empty())
    {
      throw UsageError("Name a method first, one of " + commands + ", or measure. See varseg --help.");
    }
    throw UsageError(error.what() + (". See varseg " + app.get_subcommands().front()->get_name()) + " --help.");
  }
  for (const auto & [option, texts] : given)
  {
    SetOption(line.request, *option, texts);
  }
  for (const CLI::Option * named : app.get_subcommands().front()->parse_order())
  {
    line.request.order.push_back(named->get_single_name());
  }
  return line;
}
} // namespace varseg
