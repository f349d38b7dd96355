// SPDX-License-Identifier: Apache-2.0
#include "grid/Buffer.h"

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace varseg
{
void
PreferHugePages([[maybe_unused]] void * memory, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{ 1 } << 21;
  if (std::align(hugePage, hugePage, memory, bytes))
  {
    madvise(memory, bytes / hugePage * hugePage, MADV_HUGEPAGE);
  }
#endif
}
} // namespace varseg
