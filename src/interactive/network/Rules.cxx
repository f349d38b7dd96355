// SPDX-License-Identifier: Apache-2.0
#include "interactive/network/Rules.h"

#include "grid/Smoothing.h"

namespace varseg::interactive
{
Field
OddsByRules(const Lattice & cells, const Channels & channels, const Hints & hints, bool hasMask)
{
  const bool corrects = !hints.newest.empty();
  const bool hasBounds = hints.box || hints.diameter;
  // The object ends where the reach of its clicks falls to a level, which the outside clicks and the intensities shift.
  constexpr float reachWeight = 8.0F;
  constexpr float reachLevel = 0.45F;
  constexpr float balanceWeight = 2.0F;
  constexpr float likelihoodWeight = 3.0F;
  Field           odds(cells.count);
  for (std::ptrdiff_t i = 0; i < cells.count; ++i)
  {
    const auto at = [&](Channel channel) { return channels[channel][i]; };
    if (corrects)
    {
      // The mistake is what the click reaches sooner than the opposite marks do, looks like it, and lies near it.
      const float sign = hints.adds ? 1.0F : -1.0F;
      const float rival = at(hints.adds ? ReachOfOutside : ReachOfInside);
      const float share = std::max(sign * at(ReachOfNewest) - 0.6F * rival, 0.0F);
      const float pull = 3.0F * share + sign * (at(LikeNewest) + 2.0F * at(NearNewest));
      odds[i] = 3.0F * at(LastMask) + 0.7F * at(Odds) + sign * pull;
    }
    else if (hasMask)
    {
      odds[i] = 3.5F * at(DepthInMask) + 2.0F * at(Odds) - 0.3F;
    }
    else
    {
      const float beyond = hints.box ? std::min(at(Bounds), 0.0F) : 0.0F;
      const float bounded = hasBounds ? 3.0F * (at(Bounds) - 0.6F) : 0.0F;
      odds[i] = reachWeight * (at(ReachOfInside) - reachLevel) + balanceWeight * at(Balance) +
                likelihoodWeight * at(Odds) + bounded + 5.0F * beyond + at(Lassos);
    }
    odds[i] += 3.0F * at(Clicks) + 6.0F * (at(Outlines) - at(Excluded));
  }
  SmoothGaussian(Workers(), cells, 0.7, odds);
  return odds;
}
} // namespace varseg::interactive
