// SPDX-License-Identifier: Apache-2.0
#include "parameters/Report.h"

#include "grid/Message.h"

#include <nlohmann/json.hpp>

namespace varseg
{
namespace
{
using Json = nlohmann::ordered_json;

Json
ToJson(const Value & value)
{
  return std::visit(
    [](const auto & held) -> Json {
      using Held = std::decay_t<decltype(held)>;
      if constexpr (std::is_same_v<Held, std::monostate>)
      {
        return nullptr;
      }
      else if constexpr (std::is_same_v<Held, double>)
      {
        return held == std::round(held) && std::abs(held) < 1e15 ? Json(static_cast<std::int64_t>(held)) : Json(held);
      }
      else
      {
        return held;
      }
    },
    value);
}
} // namespace

std::map<std::int64_t, std::vector<double>>
FrameVolumesOf(const itk::SegmentationSummary & summary)
{
  std::map<std::int64_t, std::vector<double>> volumes;
  for (const auto & object : summary.volumes)
  {
    if (const auto found = summary.figures.find(Text("frame_volumes_", object.first)); found != summary.figures.end())
    {
      volumes[object.first] = found->second;
    }
  }
  return volumes;
}

std::string
ReportOf(const Outcome & outcome)
{
  const auto & [method, arguments, result] = outcome;
  const itk::SegmentationSummary & summary = result.summary;
  Json                             report{
    { "format", "varseg-report" }, { "format_version", 1 }, { "version", VARSEG_VERSION }, { "method", method->command }
  };
  report["inputs"]["image"] = arguments.image.name;
  for (const auto & [flag, volumes] : arguments.inputs)
  {
    for (const Volume & volume : volumes)
    {
      report["inputs"][flag].push_back(volume.name);
    }
  }
  for (const auto & [flag, value] : result.options)
  {
    report["options"][flag] = ToJson(value);
  }
  report["threads"] = result.threads;
  report["seconds"] = result.seconds;
  report["stop_reason"] = itk::ToString(summary.stopReason);
  report["stop_detail"] = summary.stopDetail;
  report["iterations"] = summary.iterations;
  report["volumes"] = Json::object();
  for (const auto & [label, volume] : summary.volumes)
  {
    report["volumes"][std::to_string(label)] = volume;
  }
  for (const auto & [label, volumes] : FrameVolumesOf(summary))
  {
    report["frame_volumes"][std::to_string(label)] = volumes;
  }
  report["warnings"] = summary.warnings;
  report["notices"] = summary.notices;
  report["figures"] = summary.figures;
  report["history"] = Json::object();
  for (const std::string & column : summary.history.columns)
  {
    report["history"][column] = summary.history.Column(column);
  }
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string
VolumeInWords(double volume, bool isSolid)
{
  const double shown = isSolid ? volume / cubicMillimetersPerMilliliter : volume;
  return Text(isSolid ? "" : "size ", shown < 100.0 ? Roughly(shown) : std::round(shown), isSolid ? " ml" : "");
}

std::string
SummaryOf(const Result & result)
{
  std::string                      text;
  const itk::SegmentationSummary & summary = result.summary;
  const auto                       frames = FrameVolumesOf(summary);
  const bool                       isSolid = result.labels.Dimension() == (frames.empty() ? 3 : 4);
  const auto                       spelt = [=](double volume) { return VolumeInWords(volume, isSolid); };
  const auto                       fractions = summary.figures.find("tissue-volumes");
  for (const auto & [label, volume] : summary.volumes)
  {
    if (const auto own = frames.find(label); own != frames.end())
    {
      for (std::size_t frame = 0; frame < own->second.size(); ++frame)
      {
        text += Text("label ", label, ", frame ", frame, ": ", spelt(own->second[frame]), "\n");
      }
      continue;
    }
    text += Text("label ", label, ": ", spelt(volume));
    text += fractions == summary.figures.end()
              ? "\n"
              : Text(", and by partial volumes ", spelt(fractions->second.at(label - 1)), "\n");
  }
  return text + Text(itk::ToString(summary.stopReason),
                     " after ",
                     summary.iterations,
                     " iterations in ",
                     std::round(result.seconds * 100) / 100,
                     " s: ",
                     summary.stopDetail,
                     "\n");
}
} // namespace varseg
