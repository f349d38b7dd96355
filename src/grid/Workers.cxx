#include "grid/Workers.h"

#include "itkVariationalSegmentationJob.h"

#include <atomic>
#include <exception>

namespace varseg
{
void
Workers::CheckAbort() const
{
  if (m_Job && m_Job->isAborted && m_Job->isAborted())
  {
    throw Aborted();
  }
}

void
Workers::ForEach(std::ptrdiff_t tasks, const std::function<void(std::ptrdiff_t)> & work) const
{
  std::atomic<std::ptrdiff_t> next{ 0 };
  const auto                  takeTasks = [&] {
    for (std::ptrdiff_t task = next++; task < tasks; task = next++)
    {
      CheckAbort();
      work(task);
    }
  };
  const std::ptrdiff_t threads = m_Job ? std::min<std::ptrdiff_t>(m_Job->threads, tasks) : 1;
  if (threads <= 1)
  {
    takeTasks();
    return;
  }

  // ITK's threaders do not all carry an exception's type across threads.
  std::atomic<bool>  failed{ false };
  std::exception_ptr failure;
  m_Job->runOnThreads(static_cast<unsigned int>(threads), [&] {
    try
    {
      takeTasks();
    }
    catch (...)
    {
      next = tasks;
      if (!failed.exchange(true))
      {
        failure = std::current_exception();
      }
    }
  });
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}
} // namespace varseg
