// SPDX-License-Identifier: Apache-2.0
// varseg._core: the descriptions and the request that every front end shares. varseg/_core.pyi gives its types.

#include "cli/Command.h"
#include "grid/Frame.h"
#include "grid/Limits.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Format.h"
#include "parameters/Measuring.h"
#include "parameters/Reading.h"
#include "parameters/Report.h"
#include "parameters/Values.h"
#include "parameters/Writing.h"
#include "io/isolation/Isolation.h"
#include "python/Editor.h"
#include "python/Training.h"

#include "itkMacro.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace varseg
{
namespace
{
namespace py = pybind11;
using namespace py::literals;

// In the order of Scalar and of Kind.
constexpr std::array scalarNames{ "int8",   "uint8", "int16",  "uint16",  "int32",
                                  "uint32", "int64", "uint64", "float32", "float64" };
constexpr std::array kindNames{ "flag",         "switch", "count", "number", "choice", "file",
                                "volume-range", "volume", "box",   "labels", "points" };

/** Shares the memory of a contiguous array whose last axis holds the channels. */
Volume
Borrow(const py::buffer & values, const std::string & scalar, Geometry geometry)
{
  const std::shared_ptr<py::buffer_info> buffer(new py::buffer_info(values.request()), [](py::buffer_info * held) {
    const py::gil_scoped_acquire gil;
    delete held;
  });
  geometry.size.assign(buffer->shape.rbegin() + 1, buffer->shape.rend());
  geometry.start.assign(geometry.size.size(), 0);
  if (static_cast<double>(VoxelCount(geometry)) > maxVoxels || buffer->shape.back() > maxChannels)
  {
    Fail("The shape ", buffer->shape, " is past the limits of ", maxVoxels, " voxels and ", maxChannels, " channels.");
  }
  const Frame check(geometry);
  Volume      volume;
  volume.geometry = WithoutSpareAxes(geometry);
  volume.scalar = static_cast<Scalar>(std::find(scalarNames.begin(), scalarNames.end(), scalar) - scalarNames.begin());
  volume.channels = static_cast<unsigned int>(buffer->shape.back());
  volume.pixels = std::shared_ptr<void>(buffer, buffer->ptr);
  return volume;
}

py::buffer_info
Lend(const Volume & volume)
{
  std::vector<py::ssize_t> shape(volume.geometry.size.rbegin(), volume.geometry.size.rend());
  shape.push_back(volume.channels);
  std::vector<py::ssize_t> strides(shape.size(), static_cast<py::ssize_t>(SizeOf(volume.scalar)));
  for (std::size_t axis = shape.size() - 1; axis > 0; --axis)
  {
    strides[axis - 1] = strides[axis] * shape[axis];
  }
  return WithType(
    volume.scalar, volume.pixels.get(), [&](auto * data) { return py::buffer_info(data, shape, strides, true); });
}

/** Lets Python handle Ctrl-C. */
void
CheckSignals()
{
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0)
  {
    throw py::error_already_set();
  }
}

/** Call it without the GIL. */
std::function<void(double)>
Reporting(const py::function & progress)
{
  return [&progress](double fraction) {
    const py::gil_scoped_acquire gil;
    CheckSignals();
    progress(fraction);
  };
}

Outcome
Run(const Request & request, const py::function & progress)
{
  Listener listener;
  listener.onProgress = Reporting(progress);
  const py::gil_scoped_release released;
  return Execute(request, listener);
}

/** The columns, the rows and the warnings. */
py::tuple
Tabulate(Request request, const std::string & path)
{
  request.destinations.table = path;
  Listener listener;
  listener.onProgress = [](double) { CheckSignals(); };
  Table table;
  {
    const py::gil_scoped_release released;
    table = ExecuteMeasuring(request, listener);
  }
  // A name in a file need not be UTF-8.
  py::list rows;
  for (const std::vector<Cell> & row : table.rows)
  {
    py::list cells;
    for (const Cell & cell : row)
    {
      const auto * text = std::get_if<std::string>(&cell);
      cells.append(text ? py::bytes(*text).attr("decode")("utf-8", "replace") : py::cast(cell));
    }
    rows.append(cells);
  }
  return py::make_tuple(
    table.columns, rows, std::vector<py::bytes>(table.remarks.warnings.begin(), table.remarks.warnings.end()));
}

/** The request's image, which later requests can take in place of its file, and the warnings about it. */
std::pair<Volume, std::vector<py::bytes>>
ReadScan(const Request & request)
{
  Remarks remarks;
  Volume  image;
  {
    const py::gil_scoped_release released;
    image = ReadArguments(request, remarks).image;
  }
  return { image, { remarks.warnings.begin(), remarks.warnings.end() } };
}

/** As if the request had given these labels, so that they can be written on its image's grid. */
Outcome
OutcomeWith(const Request & request, const Volume & labels, const std::map<std::int64_t, double> & volumes)
{
  Remarks remarks;
  Outcome outcome{ request.method, ReadArguments(request, remarks), {} };
  if (VoxelCount(labels.geometry) != VoxelCount(outcome.arguments.image.geometry))
  {
    Fail("The labels have the size ", labels.geometry.size, ", which is not their image's.");
  }
  outcome.result.labels = labels;
  outcome.result.labels.geometry = outcome.arguments.image.geometry;
  outcome.result.summary.volumes = volumes;
  return outcome;
}

/** A run is repeatable, so a soft output can come from a second one, unless the caller's arrays have changed. */
void
AddOutput(Outcome & outcome, const std::string & flag, const py::function & progress)
{
  Arguments arguments = outcome.arguments;
  arguments.outputs = { flag };
  arguments.onProgress = Reporting(progress);
  Result again;
  {
    const py::gil_scoped_release released;
    again = RunMethod(*outcome.method, arguments);
  }
  const Volume & labels = outcome.result.labels;
  if (std::memcmp(again.labels.pixels.get(), labels.pixels.get(), labels.Bytes()) != 0)
  {
    Fail("The inputs have changed since the labels were made. Ask for --", flag, " in the call itself.");
  }
  outcome.result.outputs[flag] = again.outputs.at(flag);
}

std::vector<py::bytes>
Write(const Outcome & outcome, const Destinations & destinations)
{
  Remarks remarks;
  {
    const py::gil_scoped_release released;
    CheckDestinations(destinations);
    CheckFormats(destinations, outcome.arguments, remarks);
    remarks.Add(LossesOf(destinations, outcome));
    WriteOutcome(destinations, outcome);
  }
  return { remarks.warnings.begin(), remarks.warnings.end() };
}

void
BindDescriptions(py::module_ & core)
{
  py::class_<Wording>(core, "Wording")
    .def_readonly("flag", &Wording::flag)
    .def_readonly("label", &Wording::label)
    .def_readonly("help", &Wording::help)
    .def_readonly("is_advanced", &Wording::isAdvanced);
  const py::class_<Output, Wording> output(core, "Output");
  py::class_<Input, Wording>(core, "Input")
    .def_readonly("repeats", &Input::repeats)
    .def_property_readonly("is_labels", [](const Input & input) { return input.role != Role::Values; });
  py::class_<Option, Wording>(core, "Option")
    .def_property_readonly("kind",
                           [](const Option & option) { return kindNames.at(static_cast<std::size_t>(option.kind)); })
    .def_readonly("allows_auto", &Option::allowsAuto)
    .def_readonly("choices", &Option::choices)
    .def_property_readonly("default", DefaultText);
  py::class_<Method>(core, "Method")
    .def_readonly("command", &Method::command)
    .def_readonly("essentials", &Method::essentials)
    .def_readonly("purpose", &Method::purpose)
    .def_readonly("saves_marks", &Method::savesMarks)
    .def_readonly("inputs", &Method::inputs)
    .def_readonly("options", &Method::options)
    .def_readonly("outputs", &Method::outputs);
  core.def("methods", Methods, py::return_value_policy::reference);
  core.def("measuring", Measuring, py::return_value_policy::reference);
}

void
BindVolume(py::module_ & core)
{
  const auto make = [](const py::buffer &                         values,
                       const std::string &                        scalar,
                       const std::string &                        name,
                       const Numbers &                            spacing,
                       const Numbers &                            origin,
                       const Numbers &                            direction,
                       bool                                       hasPosition,
                       bool                                       isColor,
                       const std::map<std::string, std::string> & fields,
                       const std::string &                        niftiHeader) {
    Volume volume = Borrow(values, scalar, { {}, {}, spacing, origin, direction });
    volume.name = name;
    volume.hasPosition = hasPosition;
    volume.isColor = isColor;
    volume.hasAlpha = isColor && volume.channels == 4;
    volume.fields = fields;
    volume.niftiHeader = niftiHeader;
    volume.awaitsPlacing = !niftiHeader.empty();
    return volume;
  };
  py::class_<Volume>(core, "Volume", py::buffer_protocol())
    .def(py::init(make),
         "values"_a,
         "scalar"_a,
         "name"_a,
         "spacing"_a,
         "origin"_a,
         "direction"_a,
         "has_position"_a,
         "is_colour"_a,
         "fields"_a,
         "nifti_header"_a = "")
    .def_buffer(Lend)
    .def_readonly("is_colour", &Volume::isColor)
    .def_readonly("has_origin", &Volume::hasOrigin)
    .def_readonly("has_position", &Volume::hasPosition)
    .def_readonly("states_unit", &Volume::statesUnit)
    .def_property_readonly("spacing", [](const Volume & volume) { return volume.geometry.spacing; })
    .def_property_readonly("origin", [](const Volume & volume) { return volume.geometry.origin; })
    .def_property_readonly("direction", [](const Volume & volume) { return volume.geometry.direction; })
    .def_property_readonly("axes", &Volume::Dimension);
}

void
BindRun(py::module_ & core)
{
  py::class_<Destinations>(core, "Destinations")
    .def(py::init([](const std::string &                        labels,
                     const std::map<std::string, std::string> & outputs,
                     const std::string &                        report,
                     const std::string &                        preview,
                     const std::string &                        surface,
                     const std::string &                        marks) {
           return Destinations{ labels, outputs, report, preview, false, surface, marks };
         }),
         "labels"_a = "",
         "outputs"_a = py::dict(),
         "report"_a = "",
         "preview"_a = "",
         "surface"_a = "",
         "marks"_a = "");
  py::class_<Request>(core, "Request")
    .def(py::init([](const Method & method) {
      Request request{ &method };
      request.checkInterrupt = CheckSignals;
      return request;
    }))
    .def_readwrite("image", &Request::image)
    .def_readwrite("series", &Request::series)
    .def_readwrite("inputs", &Request::inputs)
    .def_readwrite("segments", &Request::segments)
    .def_readwrite("destinations", &Request::destinations)
    .def_readwrite("threads", &Request::threads)
    .def("set_option", SetOption)
    .def("read_image", ReadScan)
    .def("outcome_with", OutcomeWith)
    .def("measure", Tabulate)
    .def("run", Run);
  py::class_<Outcome>(core, "Outcome")
    .def("labels", [](const Outcome & outcome) { return outcome.result.labels; })
    .def("outputs", [](const Outcome & outcome) { return outcome.result.outputs; })
    .def("summary", [](const Outcome & outcome) { return SummaryOf(outcome.result); })
    .def("report", ReportOf)
    .def("add_output", AddOutput)
    .def("write", Write);
}

/** Of the files that are read, under their formats' names. */
std::map<std::string, Texts>
Endings()
{
  std::map<std::string, Texts> endings;
  for (const Format & format : Formats())
  {
    endings[format.name] = format.endings;
  }
  return endings;
}

int
Command(const Texts & arguments)
{
  std::vector<const char *> argv(arguments.size());
  std::transform(
    arguments.begin(), arguments.end(), argv.begin(), [](const std::string & word) { return word.c_str(); });
  return RunCommand(static_cast<int>(argv.size()), argv.data());
}

void
Translate(std::exception_ptr thrown)
{
  // A message may quote a file's bytes, which need not be UTF-8.
  const auto raise = [](const char * message) {
    PyErr_SetObject(PyExc_ValueError, py::bytes(message).attr("decode")("utf-8", "replace").ptr());
  };
  try
  {
    std::rethrow_exception(std::move(thrown));
  }
  catch (const Error & error)
  {
    raise(error.what());
  }
  catch (const itk::ExceptionObject & error)
  {
    raise(error.GetDescription());
  }
}
} // namespace
} // namespace varseg

PYBIND11_MODULE(_core, core)
{
  core.attr("version") = VARSEG_VERSION;
  core.def("endings", varseg::Endings);
  core.def("use_helper_in", [](const std::string & folder) { varseg::UseHelper(varseg::HelperIn(folder)); });
  core.def("command", varseg::Command);
  varseg::BindDescriptions(core);
  varseg::BindVolume(core);
  varseg::BindRun(core);
  varseg::BindEditor(core);
  varseg::BindTraining(core);
  pybind11::register_local_exception_translator(varseg::Translate);
}
