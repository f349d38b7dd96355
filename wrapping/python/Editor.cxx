// SPDX-License-Identifier: Apache-2.0
#include "python/Editor.h"

#include "grid/Frame.h"
#include "interactive/marks/OwnStep.h"
#include "io/Preview.h"
#include "itkSegmentationEditor.h"
#include "parameters/FileOptions.h"
#include "parameters/Reading.h"
#include "parameters/Replay.h"
#include "parameters/Report.h"
#include "parameters/RunCore.h"

#include <pybind11/stl.h>

#include <atomic>
#include <chrono>
#include <thread>

namespace varseg
{
namespace
{
std::vector<std::int64_t>
LabelsOf(const Arguments & arguments, const std::string & flag)
{
  const Numbers labels = Given<Numbers>(arguments.options, flag).value_or(Numbers());
  return { labels.begin(), labels.end() };
}

/** Lets Python handle Ctrl-C while an editor works without the GIL. Only the thread that made it runs the handlers. */
class SignalWatch
{
public:
  explicit SignalWatch(itk::SegmentationEditor & editor)
    : m_Editor(editor)
  {
    m_Editor.SetAbortCheck([this] { return IsInterrupted(); });
  }
  SignalWatch(const SignalWatch &) = delete;
  SignalWatch &
  operator=(const SignalWatch &) = delete;
  ~SignalWatch() { m_Editor.SetAbortCheck(nullptr); }

  /** Raises what a handler raised. */
  template <typename Work>
  auto
  Run(Work && work)
  {
    try
    {
      return work();
    }
    catch (const itk::ProcessAborted &)
    {
      std::rethrow_exception(m_Raised);
    }
  }

private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{ 50 };

  bool
  IsInterrupted()
  {
    if (!m_IsInterrupted && std::this_thread::get_id() == m_Caller && Clock::now() >= m_Next)
    {
      const pybind11::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0)
      {
        m_Raised = std::make_exception_ptr(pybind11::error_already_set());
        m_IsInterrupted = true;
      }
      m_Next = Clock::now() + interval;
    }
    return m_IsInterrupted;
  }

  itk::SegmentationEditor & m_Editor;
  std::thread::id           m_Caller{ std::this_thread::get_id() };
  Clock::time_point         m_Next{ Clock::now() + interval };
  std::atomic<bool>         m_IsInterrupted{ false };
  std::exception_ptr        m_Raised;
};

/** The editor, with what its files need. It takes its marks as requests to `varseg segment`. */
class Session
{
public:
  explicit Session(const Request & request)
    : m_Method(request.method)
    , m_Arguments(ReadArguments(request, m_Remarks))
  {
    itk::InteractiveSegmentationOptions options;
    options.maskLabels = LabelsOf(m_Arguments, "mask-label");
    if (const auto proposal = Given<std::string>(m_Arguments.options, "proposal"))
    {
      options.proposal = *proposal == "rules" ? itk::SegmentationProposal::Rules : itk::SegmentationProposal::Network;
    }
    if (const auto finish = Given<bool>(m_Arguments.options, "finish"))
    {
      options.finish = *finish;
    }
    if (const auto follow = Given<bool>(m_Arguments.options, "follow"))
    {
      options.follow = *follow;
    }
    const Marks file = TakeMarks(m_Arguments, options);
    const Job   job = JobOf(*m_Method, m_Arguments);
    editor.emplace(WithChannelsApart(job, m_Arguments.image), nullptr, options);
    editor->SetNumberOfThreads(request.threads);
    const auto warn = [&](const std::vector<std::string> & more) {
      m_Remarks.warnings.insert(m_Remarks.warnings.end(), more.begin(), more.end());
    };
    warn(Interruptibly([&] { return editor->Open(options.steps, options.snapshot); }));
    warn(RemarksOnMarks(file, m_Arguments.image, Resolved(), editor->GetSummary().volumes).warnings);
    captions = file.captions;
  }

  /** Call it without the GIL. */
  template <typename Work>
  std::invoke_result_t<Work>
  Interruptibly(Work && work)
  {
    return SignalWatch(*editor).Run(work);
  }

  /** `isStroke` joins the clicks into one line. An outline or a lasso lies across `sliceAxis`, unless that is below 0.
   */
  void
  Add(const Request & request, std::int64_t label, bool isStroke, int sliceAxis)
  {
    Remarks                             remarks;
    Arguments                           arguments = ReadArguments(request, remarks, &m_Arguments.image);
    itk::InteractiveSegmentationOptions options;
    TakeMarks(arguments, options);
    options.start = { LabelsOf(arguments, "initial-label"),
                      Given<Numbers>(arguments.options, "box").value_or(Numbers()) };
    options.backgroundBox = Given<Numbers>(arguments.options, "background-box").value_or(Numbers());
    options.adds = Given<bool>(arguments.options, "add").value_or(false);
    if (const auto range = Given<Numbers>(arguments.options, "volume-range"))
    {
      options.marks.push_back({ itk::SegmentationMarkKind::VolumeRange });
      options.marks.back().range = { range->at(0), range->at(1) };
    }
    while (isStroke && options.marks.size() > 1)
    {
      options.marks[0].points.push_back(options.marks[1].points[0]);
      options.marks.erase(options.marks.begin() + 1);
    }
    itk::SegmentationStep step = interactive::OwnStep(JobOf(*m_Method, arguments), options);
    for (itk::SegmentationMark & mark : step)
    {
      mark.label = label;
      mark.sliceAxis = sliceAxis;
    }
    Interruptibly([&] { editor->AddSteps({ step }); });
    m_Remarks = remarks;
  }

  /** Opens the request's label map. */
  void
  AddObjects(const Request & request)
  {
    Remarks    remarks;
    Arguments  arguments = ReadArguments(request, remarks, &m_Arguments.image);
    const Job  job = JobOf(*m_Method, arguments);
    const auto earlier = job.inputs.find("EarlierImage");
    const auto frame = Given<double>(arguments.options, "frame");
    Interruptibly([&] {
      editor->AddObjects(job.inputs.at("ObjectsImage"),
                         earlier == job.inputs.end() ? ImageView() : earlier->second,
                         frame ? itk::AutoValue<unsigned int>(static_cast<unsigned int>(*frame))
                               : itk::AutoValue<unsigned int>());
    });
    captions = WithObjectsCaptions(captions, arguments);
    // So that saving does not write the marks or a report over them.
    for (const auto & input : arguments.inputs)
    {
      m_Arguments.files.Add(input.second.front());
    }
    m_Remarks = remarks;
  }

  /** The request's "points", in LPS. */
  std::vector<Numbers>
  PointsOf(const Request & request) const
  {
    Remarks unsaid;
    return Given<std::vector<Numbers>>(ReadArguments(request, unsaid, &m_Arguments.image).options, "points")
      .value_or(std::vector<Numbers>());
  }

  /** Each stroke is a label, whether it adds to that object, and runs of voxels. They make one edit. */
  void
  Brush(const std::vector<std::tuple<std::int64_t, bool, std::vector<std::int64_t>>> & strokes)
  {
    std::vector<itk::SegmentationStep> steps;
    for (const auto & [label, adds, runs] : strokes)
    {
      itk::SegmentationMark mark{ adds ? itk::SegmentationMarkKind::Inside : itk::SegmentationMarkKind::Outside,
                                  label };
      mark.runs = runs;
      mark.isExact = true;
      steps.push_back({ mark });
    }
    Interruptibly([&] { editor->AddSteps(steps); });
  }

  /** Those about the files that were last read. */
  std::vector<std::string>
  TakeWarnings()
  {
    return std::exchange(m_Remarks, {}).warnings;
  }

  const Geometry &
  Grid() const
  {
    return m_Arguments.image.geometry;
  }

  Volume
  Labels(const std::vector<std::int64_t> & first, const std::vector<std::size_t> & size) const
  {
    itk::ImageIORegion region(static_cast<unsigned int>(size.size()));
    region.SetIndex({ first.begin(), first.end() });
    region.SetSize({ size.begin(), size.end() });
    Geometry part = Grid();
    part.size = size;
    Volume labels(part, Scalar::UInt16);
    editor->CopyLabels(region, labels.Data<std::uint16_t>());
    return labels;
  }

  Outcome
  GetOutcome() const
  {
    Outcome outcome{ m_Method, m_Arguments, {} };
    outcome.result.labels = Labels(Grid().start, Grid().size);
    outcome.result.summary = editor->GetSummary();
    outcome.result.options = m_Arguments.options;
    AttachMarks(Resolved(), m_Arguments.image, captions, outcome.result);
    return outcome;
  }

  std::optional<itk::SegmentationEditor> editor;
  Captions                               captions;

private:
  itk::InteractiveSegmentationOptions
  Resolved() const
  {
    itk::InteractiveSegmentationOptions options = editor->GetResolvedOptions();
    options.steps = editor->GetSteps();
    options.snapshot = editor->GetSnapshot();
    return options;
  }

  const Method * m_Method;
  Remarks        m_Remarks;
  Arguments      m_Arguments;
};

std::vector<pybind11::bytes>
AsBytes(const std::vector<std::string> & texts)
{
  return { texts.begin(), texts.end() };
}

pybind11::list
MarksOf(const Session & session)
{
  pybind11::list marks;
  for (const itk::SegmentationStep & step : session.editor->GetSteps())
  {
    for (const itk::SegmentationMark & mark : step)
    {
      const std::string & kind = MarkKindNames().at(static_cast<std::size_t>(mark.kind));
      const char *        role = mark.isOutside ? "outside-" : mark.adds ? "adding-" : "";
      marks.append(pybind11::make_tuple(role + kind, mark.label, mark.points));
    }
  }
  return marks;
}

/** One of the editor's edits, as a method of the session that Ctrl-C can stop. */
template <typename... Parameters>
auto
AsEdit(void (itk::SegmentationEditor::*edit)(Parameters...))
{
  return [edit](Session & session, Parameters... given) {
    session.Interruptibly([&] { ((*session.editor).*edit)(given...); });
  };
}

auto
FirstAndSize(const itk::ImageIORegion & region)
{
  return std::pair(region.GetIndex(), region.GetSize());
}

auto
LockedOf(const Session & session, std::int64_t label)
{
  const auto                                      regions = session.editor->GetLockedRegions(label);
  std::vector<decltype(FirstAndSize(regions[0]))> locked;
  std::transform(regions.begin(), regions.end(), std::back_inserter(locked), FirstAndSize);
  return locked;
}

std::vector<std::pair<double, double>>
AlternativesOf(Session & session)
{
  std::vector<std::pair<double, double>> alternatives;
  for (const auto & each : session.Interruptibly([&] { return session.editor->GetAlternatives(); }))
  {
    alternatives.emplace_back(each.volume, each.probability);
  }
  return alternatives;
}
} // namespace

void
BindEditor(pybind11::module_ & core)
{
  const pybind11::call_guard<pybind11::gil_scoped_release> released;
  pybind11::class_<Captions>(core, "Captions")
    .def_readwrite("names", &Captions::names)
    .def_readwrite("colours", &Captions::colors);
  pybind11::class_<Session>(core, "Session")
    .def(pybind11::init([](const Request & request) {
      const pybind11::gil_scoped_release reading;
      return std::make_unique<Session>(request);
    }))
    .def("add", &Session::Add, released)
    .def("brush", &Session::Brush, released)
    .def("add_objects", &Session::AddObjects, released)
    .def("points_of", &Session::PointsOf, released)
    .def("point_at",
         [](const Session & session, const Numbers & index) { return Frame(session.Grid()).ToPoint(index); })
    .def("add_points", AsEdit(&itk::SegmentationEditor::AddObjectsAt), released)
    .def("delete", AsEdit(&itk::SegmentationEditor::Delete), released)
    .def("merge", AsEdit(&itk::SegmentationEditor::Merge), released)
    .def("split", AsEdit(&itk::SegmentationEditor::Split), released)
    .def("smooth", AsEdit(&itk::SegmentationEditor::Smooth), released)
    .def("set_locked", AsEdit(&itk::SegmentationEditor::SetLocked), released)
    .def("set_intensity_range", AsEdit(&itk::SegmentationEditor::SetIntensityRange), released)
    .def("remove", AsEdit(&itk::SegmentationEditor::RemoveMark), released)
    .def("choose", AsEdit(&itk::SegmentationEditor::Choose), released)
    .def("set_takes",
         [](Session & session, bool takes) {
           session.editor->SetOverlap(takes ? itk::SegmentationOverlap::Take : itk::SegmentationOverlap::Keep);
         })
    .def("unused_label", [](const Session & session) { return session.editor->GetUnusedLabel(); })
    .def("locked", LockedOf)
    .def("follows", [](const Session & session) { return session.editor->GetResolvedOptions().follow.Get(); })
    .def("frame_volumes", [](const Session & session) { return FrameVolumesOf(session.editor->GetSummary()); })
    .def("alternatives", AlternativesOf, released)
    .def(
      "undo", [](Session & session) { return session.Interruptibly([&] { return session.editor->Undo(); }); }, released)
    .def("redo", [](Session & session) { return session.editor->Redo(); })
    .def("marks", MarksOf)
    .def("labels", &Session::Labels)
    .def("outcome", &Session::GetOutcome)
    .def("take_warnings", [](Session & session) { return AsBytes(session.TakeWarnings()); })
    .def("warnings", [](const Session & session) { return AsBytes(session.editor->GetSummary().warnings); })
    .def("volumes", [](const Session & session) { return session.editor->GetSummary().volumes; })
    .def("figures", [](const Session & session) { return session.editor->GetSummary().figures; })
    .def("size", [](const Session & session) { return session.Grid().size; })
    .def("changed", [](const Session & session) { return FirstAndSize(session.editor->GetChangedRegion()); })
    .def_readonly("captions", &Session::captions);
  core.def("label_colour", LabelColor);
}
} // namespace varseg
