// SPDX-License-Identifier: Apache-2.0
#include "grid/Workers.h"

#include "itkVariationalSegmentationJob.h"

#include <atomic>
#include <exception>
#include <thread>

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
  const std::ptrdiff_t threads = m_Job ? std::min<std::ptrdiff_t>(m_Job->threads, tasks) : 1;
  if (threads <= 1)
  {
    for (std::ptrdiff_t task = 0; task < tasks; ++task)
    {
      CheckAbort();
      work(task);
    }
    return;
  }

  // Each thread begins with a share of its own, which its cache may still hold from the last pass, and then helps out.
  struct alignas(64) Share
  {
    std::atomic<std::ptrdiff_t> taken{ 0 };
  };
  std::vector<Share>          shares(threads);
  std::atomic<std::ptrdiff_t> helpers{ 0 };
  std::atomic<bool>           failed{ false };
  const auto                  takeTasks = [&, caller = std::this_thread::get_id()] {
    const std::ptrdiff_t own = std::this_thread::get_id() == caller ? 0 : ++helpers;
    for (std::ptrdiff_t turn = own; turn < own + threads; ++turn)
    {
      const std::ptrdiff_t share = turn % threads;
      const std::ptrdiff_t first = tasks * share / threads;
      const std::ptrdiff_t count = tasks * (share + 1) / threads - first;
      for (std::ptrdiff_t task = shares[share].taken++; task < count && !failed; task = shares[share].taken++)
      {
        CheckAbort();
        work(first + task);
      }
    }
  };
  // ITK's threaders do not all carry an exception's type across threads.
  std::exception_ptr failure;
  m_Job->runOnThreads(static_cast<unsigned int>(threads), [&] {
    try
    {
      takeTasks();
    }
    catch (...)
    {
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
