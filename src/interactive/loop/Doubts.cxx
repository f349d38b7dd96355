// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Doubts.h"

#include "grid/Message.h"
#include "interactive/Policy.h"

namespace varseg::interactive
{
void
ReportDoubts(const std::vector<Ranked> & ranking, std::size_t choice, itk::SegmentationSummary & summary)
{
  const Ranked & chosen = ranking[choice];
  summary.figures["confidence"] = { chosen.candidate.confidence };
  if (choice > 0) // The user has seen the others.
  {
    return;
  }
  for (std::size_t other = 1; other < ranking.size(); ++other)
  {
    const auto [small, large] = std::minmax(chosen.candidate.count, ranking[other].candidate.count);
    if (large > 3.0 * small && small > 0.0 && ranking[other].probability > policy.closeOdds * chosen.probability)
    {
      summary.warnings.push_back(Text("The marks fit an object about ",
                                      std::lround(large / small),
                                      " times ",
                                      small == chosen.candidate.count ? "larger" : "smaller",
                                      " too. If that was meant, choose alternative ",
                                      other,
                                      " or click again."));
      return;
    }
  }
}
} // namespace varseg::interactive
