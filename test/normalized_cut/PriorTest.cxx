// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Priors.h"

#include <gtest/gtest.h>

namespace varseg::normalized_cut
{
namespace
{
TEST(NormalizedCutPrior, AWalksPlateauGivesNoOddsAndItsOrderIsKept)
{
  // Most voxels lie on a plateau at 0.2, and the rest rise from there to 1.
  constexpr std::ptrdiff_t count = 1000;
  constexpr std::ptrdiff_t rising = 800;
  Vector                   walk(count);
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    walk[i] = 0.2F + 0.004F * static_cast<float>(std::max<std::ptrdiff_t>(i - rising, 0));
  }
  Rebalance({}, Mask(count, 0), walk);
  EXPECT_EQ(walk[0], 0.0F);
  EXPECT_GT(walk[count - 1], 0.99F);
  for (std::ptrdiff_t i = rising; i + 1 < count; ++i)
  {
    EXPECT_LT(walk[i], walk[i + 1]);
  }
}
} // namespace
} // namespace varseg::normalized_cut
