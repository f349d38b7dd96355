#include "cli/Files.h"

#include "io/ImageReader.h"
#include "io/ImageWriter.h"
#include "io/Preview.h"
#include "io/TextFile.h"
#include "parameters/Report.h"

namespace varseg
{
Arguments
ReadArguments(const Request & request)
{
  Arguments arguments;
  arguments.image = ReadImage(request.image);
  for (const auto & [flag, paths] : request.inputs)
  {
    for (const std::string & path : paths)
    {
      arguments.inputs[flag].push_back(ReadImage(path));
    }
  }
  arguments.options = request.options;
  for (const auto & output : request.outputs)
  {
    arguments.outputs.insert(output.first);
  }
  arguments.threads = request.threads;
  return arguments;
}

void
WriteResult(const Request & request, const Arguments & arguments, const Result & result)
{
  WriteImage(request.labels, Narrowed(result.labels));
  for (const auto & [flag, path] : request.outputs)
  {
    WriteImage(path, result.outputs.at(flag));
  }
  if (!request.report.empty())
  {
    WriteText(request.report, ReportOf(*request.method, arguments, result));
  }
  if (!request.preview.empty())
  {
    WriteImage(request.preview, RenderPreview(arguments.image, result.labels));
  }
}
} // namespace varseg
