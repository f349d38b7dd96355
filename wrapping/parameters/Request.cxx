#include "parameters/Request.h"

#include "io/PointFile.h"
#include "parameters/Reading.h"
#include "parameters/Values.h"
#include "parameters/Writing.h"

#include <algorithm>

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
  outcome.result = request.method->run(*request.method, watched);
  auto &        summary = outcome.result.summary;
  const Remarks ofMethod{ summary.warnings, summary.notices };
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
