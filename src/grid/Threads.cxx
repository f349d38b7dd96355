#include "grid/Threads.h"

#include "itkMultiThreaderBase.h"

namespace varseg
{
void
UseItkThreads(Job & job, unsigned int threads)
{
  using Threader = itk::MultiThreaderBase;
  const unsigned int wanted = threads == 0 ? Threader::GetGlobalDefaultNumberOfThreads() : threads;
  job.threads = std::min(wanted, Threader::GetGlobalMaximumNumberOfThreads());
  const Threader::Pointer threader = Threader::New();
  threader->SetMaximumNumberOfThreads(job.threads);
  job.runOnThreads = [threader](unsigned int count, const std::function<void()> & work) {
    threader->SetNumberOfWorkUnits(count);
    threader->ParallelizeArray(
      0, count, [&work](itk::SizeValueType) { work(); }, nullptr);
  };
}
} // namespace varseg
