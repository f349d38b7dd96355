// SPDX-License-Identifier: Apache-2.0
#include "parameters/Request.h"

#include "io/PointFile.h"
#include "io/Roles.h"
#include "parameters/Reading.h"
#include "parameters/Values.h"
#include "parameters/Writing.h"

#include <algorithm>
#include <utility>

namespace varseg
{
void
SetOption(Request & request, const Option & option, Texts texts)
{
  if (option.kind == Kind::Points)
  {
    const auto files = std::stable_partition(texts.begin(), texts.end(), std::not_fn(IsPointFile));
    request.pointFiles[option.flag].assign(files, texts.end());
    texts.erase(files, texts.end());
  }
  try
  {
    request.options[option.flag] = texts.empty() ? option.defaultValue : ParseValue(option, texts);
  }
  catch (const Error & error)
  {
    throw UsageError(error.what());
  }
}

Result
RunMethod(const Method & method, const Arguments & arguments)
{
  Result result = method.run(method, arguments);
  for (const Option & option : method.options)
  {
    result.options.try_emplace(option.flag);
  }
  auto & volumes = result.summary.volumes;
  if (const auto seeds = arguments.inputs.find("seeds"); seeds != arguments.inputs.end() && !seeds->second.empty())
  {
    auto & segments = result.labels.segments;
    segments = segments.empty() ? seeds->second.front().segments : segments;
    if (!method.keepsSeedValues && volumes.size() == 1 && !segments.empty())
    {
      segments = { { volumes.begin()->first, segments.begin()->second } };
    }
  }
  if (method.keepsSeedValues)
  {
    result.labels = Relabelled(result.labels, arguments.storedSeedValues);
    for (const auto & [label, volume] : std::exchange(volumes, {}))
    {
      const auto stored = arguments.storedSeedValues.find(label);
      volumes[stored == arguments.storedSeedValues.end() ? label : stored->second] = volume;
    }
  }
  return result;
}

Outcome
Execute(const Request & request, const Listener & listener)
{
  const auto tell = [&](const Remarks & remarks) {
    if (listener.onRemarks)
    {
      listener.onRemarks(remarks);
    }
  };
  CheckDestinations(request.destinations);
  Remarks ofFiles;
  Outcome outcome{ request.method, ReadArguments(request, ofFiles), {} };
  CheckFormats(request.destinations, outcome.arguments, ofFiles);
  tell(ofFiles);

  Arguments watched = outcome.arguments;
  watched.onProgress = listener.onProgress;
  outcome.result = RunMethod(*request.method, watched);
  auto &  summary = outcome.result.summary;
  Remarks ofMethod{ summary.warnings, summary.notices };
  ofMethod.Add(LossesOf(request.destinations, outcome));
  summary.warnings = ofMethod.warnings;
  summary.warnings.insert(summary.warnings.begin(), ofFiles.warnings.begin(), ofFiles.warnings.end());
  summary.notices.insert(summary.notices.begin(), ofFiles.notices.begin(), ofFiles.notices.end());
  if (listener.onSegmented)
  {
    listener.onSegmented();
  }
  WriteOutcome(request.destinations, outcome, listener);
  tell(ofMethod);
  return outcome;
}
} // namespace varseg
