// SPDX-License-Identifier: Apache-2.0
#include "grid/Limits.h"

#include "grid/Message.h"

#include <itksys/SystemInformation.hxx>

#include <fstream>

namespace varseg
{
namespace
{
double
MemoryLimit()
{
  itksys::SystemInformation system;
  const auto                kibibytes = static_cast<double>(system.GetProcMemoryAvailable());
  double                    limit = kibibytes > 0 ? 1024.0 * kibibytes : std::numeric_limits<double>::infinity();
  for (const char * path : { "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes" })
  {
    std::ifstream container(path);
    if (double bytes = 0; container >> bytes)
    {
      limit = std::min(limit, bytes);
    }
  }
  return limit;
}
} // namespace

void
RequireMemory(double bytes, const std::string & subject, const std::string & remedy)
{
  constexpr double alwaysThere = 1e8;
  if (bytes < alwaysThere)
  {
    return;
  }
  const auto gigabytes = [](double amount) { return std::round(amount / 1e8) / 10; };
  if (const double limit = MemoryLimit(); bytes > limit)
  {
    Fail(
      subject, " needs about ", gigabytes(bytes), " GB of memory, and there are ", gigabytes(limit), " GB. ", remedy);
  }
}
} // namespace varseg
