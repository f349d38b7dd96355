// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Repair.h"

#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "interactive/window/Framing.h"
#include "interactive/Policy.h"
#include "grid/Quantiles.h"

namespace varseg::interactive
{
namespace
{
/** How much dispute a part of the mask may have, and stay. A mask that is good on the whole is kept but for gross
 * mistakes. So is one whose dispute gathers in a few places. One that is somewhat off all round is not kept at all. */
double
ToleranceFor(const Field & given, const Field & predicted, const Field & dispute)
{
  std::vector<float> onBoundary{ 0.0F };
  double             both = 0.0;
  double             total = 1e-9;
  for (std::size_t i = 0; i < given.size(); ++i)
  {
    if (given[i] > 0.2F && given[i] < 0.8F)
    {
      onBoundary.push_back(dispute[i]);
    }
    both += predicted[i] > 0.5F ? 2.0 * given[i] : 0.0;
    total += predicted[i] > 0.5F ? 1.0 + given[i] : given[i];
  }
  return both / total > policy.goodAgreement ? policy.usualDispute : Quantile(onBoundary, 0.9) - policy.usualDispute;
}
} // namespace

void
KeepWhereClose(const Workers & workers, const Patch & mask, const ProbabilityMap & map, Patch & demands)
{
  const ScanLattice & scan = map.window.GetScan();
  const Window        window(scan, FrameAround(scan, ExtentOf(demands.box), 1.1));
  const Field         given = window.Sample(mask);
  const Field         predicted = window.Sample(map, Field(given.size(), 0.0F));
  // The squared difference, of which only what the map is sure of weighs much, averaged over a part of the object.
  Field dispute(given.size());
  std::transform(
    given.begin(), given.end(), predicted.begin(), dispute.begin(), [](float a, float b) { return (a - b) * (a - b); });
  SmoothGaussian(workers, window.Cells(), 0.15 * SideOf(mask) / window.CellSide(), dispute);
  const double tolerance = ToleranceFor(given, predicted, dispute);
  const Field  fine = window.Enlarge(dispute, demands.box);
  const Patch  inside = mask.Within(scan, demands.box);
  for (std::size_t i = 0; i < fine.size(); ++i)
  {
    const bool isKept = demands.values[i] == Free && fine[i] < tolerance;
    demands.values[i] = isKept ? static_cast<std::uint8_t>(inside.values[i] != 0 ? In : Out) : demands.values[i];
  }
}

void
ReportRepair(const Patch & given, const Patch & repaired, itk::SegmentationSummary & summary)
{
  const double dice = Dice(given, repaired);
  const long percent = std::lround(100.0 * static_cast<double>(repaired.Count()) / static_cast<double>(given.Count()));
  if (dice == 1.0)
  {
    summary.notices.emplace_back("The repair found no sure mistake in the given mask, and left it as it is.");
    return;
  }
  const bool isFar = dice < policy.sameDice;
  (isFar ? summary.warnings : summary.notices)
    .push_back(Text("The repaired mask has ",
                    percent,
                    "% of the given one's volume, and a Dice of ",
                    std::floor(100.0 * dice) / 100.0,
                    " with it.",
                    isFar ? " Check that it is the same object." : ""));
}
} // namespace varseg::interactive
