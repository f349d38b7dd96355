// SPDX-License-Identifier: Apache-2.0
#include "grid/Threads.h"
#include "grid/Workers.h"

#include <gmock/gmock.h>

#include <atomic>
#include <thread>

namespace varseg
{
namespace
{
TEST(Threads, EachTaskRunsOnceWhetherTheHelpersHaveStayedOrLeft)
{
  Job job;
  UseItkThreads(job, 4);
  for (int pass = 0; pass < 600; ++pass)
  {
    std::vector<std::atomic<int>> runs(pass % 23);
    Workers(job).ForEach(pass % 23, [&](std::ptrdiff_t task) { ++runs[task]; });
    ASSERT_TRUE(std::all_of(runs.begin(), runs.end(), [](int count) { return count == 1; })) << pass;
    std::this_thread::sleep_for(std::chrono::microseconds(pass % 3 == 0 ? pass : 0));
  }
  EXPECT_THROW(Workers(job).ForEach(9, [](std::ptrdiff_t task) { task == 7 ? throw Error("one") : void(); }), Error);
}
} // namespace
} // namespace varseg
