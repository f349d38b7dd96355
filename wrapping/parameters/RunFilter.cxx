#include "parameters/RunFilter.h"

#include "itkMultiThreaderBase.h"

#include <chrono>
#include <future>

namespace varseg
{
namespace
{
/** The caller's thread stays free to show progress and to notice Ctrl-C, however long one step takes. */
void
UpdateAndWatch(itk::ProcessObject & filter, const std::function<void(double)> & onProgress)
{
  std::future<void> update = std::async(std::launch::async, [&filter] { filter.Update(); });
  const auto        isRunning = [&update] {
    return update.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready;
  };
  try
  {
    do
    {
      onProgress(filter.GetProgress());
    } while (isRunning());
  }
  catch (...)
  {
    // ITK clears the flag as an update begins, so once may not be enough.
    do
    {
      filter.AbortGenerateDataOn();
    } while (isRunning());
    throw;
  }
  update.get();
  onProgress(1.0);
}
} // namespace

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

  const auto started = std::chrono::steady_clock::now();
  try
  {
    if (arguments.onProgress)
    {
      UpdateAndWatch(filter, arguments.onProgress);
    }
    else
    {
      filter.Update();
    }
  }
  catch (const itk::ExceptionObject & error)
  {
    throw Error(error.GetDescription());
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}
} // namespace varseg
