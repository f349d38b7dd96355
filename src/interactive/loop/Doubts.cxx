// SPDX-License-Identifier: Apache-2.0
#include "interactive/loop/Doubts.h"

#include "grid/Message.h"
#include "interactive/Policy.h"

namespace varseg::interactive
{
namespace
{
/** Objects that differ by more are not of a size. */
constexpr int sizeRatio = 3;
} // namespace

void
SayOnce(std::vector<std::string> & said, const std::string & text)
{
  if (std::find(said.begin(), said.end(), text) == said.end())
  {
    said.push_back(text);
  }
}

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
    if (large > sizeRatio * small && small > 0.0 && ranking[other].probability > policy.closeOdds * chosen.probability)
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

void
ReportLeap(const Goal & goal, const Patch & change, itk::SegmentationSummary & summary)
{
  // People mend the largest mistake first, so the more marks a mask has had, the less of it is likely to be missing.
  const double growth = static_cast<double>(change.Count()) / static_cast<double>(goal.mask->Count());
  if (goal.adds && growth * goal.backing > sizeRatio)
  {
    SayOnce(summary.warnings,
            "This mark added much to a mask that earlier marks had settled. If it has leaked, undo it.");
  }
}

void
ReportOutgrowth(const std::vector<Outline> & lassos, const Patch & object, itk::SegmentationSummary & summary)
{
  const auto isOutgrown = [&](const Outline & lasso) {
    const std::ptrdiff_t slices = lasso.axis < 0 ? 1 : object.lattice.size[lasso.axis];
    return object.lattice.count > sizeRatio * slices * lasso.filled.lattice.count;
  };
  if (!lassos.empty() && std::all_of(lassos.begin(), lassos.end(), isOutgrown))
  {
    summary.warnings.emplace_back("On other slices the object is far wider than its box or lasso. If it has leaked, "
                                  "draw a box in depth, or click outside it.");
  }
}
} // namespace varseg::interactive
