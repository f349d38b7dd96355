#include "parameters/RunFilter.h"

#include "itkMultiThreaderBase.h"

#include <chrono>

namespace varseg
{
void
UpdateFilter(itk::ProcessObject & filter, const Arguments & arguments, Result & result)
{
  itk::MultiThreaderBase * threader = filter.GetMultiThreader();
  if (arguments.threads > 0)
  {
    threader->SetMaximumNumberOfThreads(arguments.threads);
    filter.SetNumberOfWorkUnits(arguments.threads);
  }
  result.threads = std::min(filter.GetNumberOfWorkUnits(), threader->GetMaximumNumberOfThreads());
  if (arguments.onProgress)
  {
    filter.AddObserver(itk::ProgressEvent(),
                       [&](const itk::EventObject &) { arguments.onProgress(filter.GetProgress()); });
  }

  const auto started = std::chrono::steady_clock::now();
  try
  {
    filter.Update();
  }
  catch (const itk::ExceptionObject & error)
  {
    throw Error(error.GetDescription());
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}
} // namespace varseg
