// SPDX-License-Identifier: Apache-2.0
#include "cli/Terminal.h"

#include <atomic>
#include <csignal>
#include <cstdio>
#include <future>
#include <string>

#ifdef _WIN32
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace varseg
{
namespace
{
constexpr int    barWidth = 40;
std::atomic<int> pendingSignal{ 0 };

/** Returns the handler that was there. A signal that the caller ignores stays ignored. */
auto
Defer(int signal)
{
  const auto before = std::signal(signal, [](int received) { pendingSignal = received; });
  if (before == SIG_IGN)
  {
    std::signal(signal, SIG_IGN);
  }
  return before;
}
} // namespace

ProgressBar::ProgressBar(bool isWanted)
  : m_IsShown(isWanted && isatty(fileno(stderr)) != 0)
{
  Show(0.0);
}

ProgressBar::~ProgressBar()
{
  if (m_IsShown)
  {
    std::fprintf(stderr, "\r%*s\r", barWidth + 7, "");
  }
}

void
ProgressBar::Show(double fraction) const
{
  if (m_IsShown)
  {
    std::fprintf(stderr,
                 "\r[%-*s] %3.0f%%",
                 barWidth,
                 std::string(static_cast<std::size_t>(fraction * barWidth), '#').c_str(),
                 100 * fraction);
  }
}

InterruptGuard::InterruptGuard()
  : m_OnInterrupt(Defer(SIGINT))
  , m_OnTerminate(Defer(SIGTERM))
{
#ifdef SIGXFSZ
  // A limit on file size then shows as a failed write.
  std::signal(SIGXFSZ, SIG_IGN);
#endif
}

InterruptGuard::~InterruptGuard()
{
  std::signal(SIGINT, m_OnInterrupt);
  std::signal(SIGTERM, m_OnTerminate);
}

void
InterruptGuard::Run(const std::function<void()> & work, const std::function<void()> & cleanUp) const
{
  std::future<void> running = std::async(std::launch::async, work);
  for (bool isDone = false; !isDone;)
  {
    isDone = running.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
    if (const int signal = pendingSignal; signal != 0)
    {
      cleanUp();
      std::signal(signal, SIG_DFL);
      std::raise(signal);
    }
  }
  running.get();
}
} // namespace varseg
