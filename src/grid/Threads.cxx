// SPDX-License-Identifier: Apache-2.0
#include "grid/Threads.h"

#include "itkPoolMultiThreader.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <thread>

namespace varseg
{
namespace
{
/** Whether `isReady` came true soon. A thread that sleeps takes longer to wake than many a pass takes to run. */
template <typename Test>
bool
WatchBriefly(Test && isReady)
{
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
  while (!isReady())
  {
    if (std::chrono::steady_clock::now() > end)
    {
      return false;
    }
    std::this_thread::yield();
  }
  return true;
}

/** Helpers from ITK's pool, which stay a moment after a pass in case another follows. The caller never waits for one
 * that has not begun, so a busy pool only costs its help. */
class Team : public std::enable_shared_from_this<Team>
{
public:
  void
  Run(unsigned int threads, const std::function<void()> & work)
  {
    const int seats = static_cast<int>(threads) - 1;
    m_Work = &work;
    m_Finished = 0;
    m_Seats = seats;
    while (m_Helpers < seats)
    {
      ++m_Helpers;
      itk::ThreadPool::GetInstance()->AddWork([team = shared_from_this()] { team->Help(); });
    }
    work();
    const int  taken = seats - m_Seats.exchange(0);
    const auto isDone = [&] { return m_Finished == taken; };
    if (!WatchBriefly(isDone))
    {
      std::unique_lock<std::mutex> lock(m_Mutex);
      m_Done.wait(lock, isDone);
    }
  }

private:
  void
  Help()
  {
    do
    {
      while (WatchBriefly([this] { return m_Seats > 0; }))
      {
        if (int seats = m_Seats; seats > 0 && m_Seats.compare_exchange_strong(seats, seats - 1))
        {
          (*m_Work)();
          const std::lock_guard<std::mutex> lock(m_Mutex);
          ++m_Finished;
          m_Done.notify_one();
        }
      }
      --m_Helpers;
      // A pass that began just now has counted on this helper.
    } while (m_Seats > 0 && ++m_Helpers > 0);
  }

  const std::function<void()> * m_Work{ nullptr };
  std::atomic<int>              m_Seats{ 0 };
  std::atomic<int>              m_Finished{ 0 };
  std::atomic<int>              m_Helpers{ 0 };
  std::mutex                    m_Mutex;
  std::condition_variable       m_Done;
};
} // namespace

void
UseThreader(Job & job, itk::MultiThreaderBase * threader, unsigned int threads)
{
  using Threader = itk::MultiThreaderBase;
  job.threads =
    std::min({ threads, threader->GetMaximumNumberOfThreads(), Threader::GetGlobalMaximumNumberOfThreads() });
  if (dynamic_cast<itk::PoolMultiThreader *>(threader) != nullptr)
  {
    job.runOnThreads = [team = std::make_shared<Team>()](unsigned int count, const std::function<void()> & work) {
      team->Run(count, work);
    };
    return;
  }
  job.runOnThreads = [held = Threader::Pointer(threader)](unsigned int count, const std::function<void()> & work) {
    held->SetNumberOfWorkUnits(count);
    held->ParallelizeArray(
      0, count, [&work](itk::SizeValueType) { work(); }, nullptr);
  };
}

void
UseItkThreads(Job & job, unsigned int threads)
{
  const unsigned int wanted = threads == 0 ? itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads() : threads;
  const auto         threader = itk::MultiThreaderBase::New();
  threader->SetMaximumNumberOfThreads(wanted);
  UseThreader(job, threader, wanted);
}
} // namespace varseg
