// SPDX-License-Identifier: Apache-2.0
#include "itkVariationalSegmentationTypes.h"

#include <algorithm>
#include <stdexcept>

namespace itk
{
const char *
ToString(SegmentationStopReason reason)
{
  switch (reason)
  {
    case SegmentationStopReason::NotRun:
      break;
    case SegmentationStopReason::Converged:
      return "converged";
    case SegmentationStopReason::IterationLimit:
      return "iteration-limit";
    case SegmentationStopReason::NothingToSolve:
      return "nothing-to-solve";
    case SegmentationStopReason::SolverStalled:
      return "solver-stalled";
    case SegmentationStopReason::VolumeLimit:
      return "volume-limit";
    case SegmentationStopReason::Vanished:
      return "vanished";
  }
  return "not-run";
}

std::vector<double>
SegmentationHistory::Column(const std::string & name) const
{
  const auto found = std::find(columns.begin(), columns.end(), name);
  if (found == columns.end())
  {
    throw std::out_of_range("The history has no column named " + name + ".");
  }
  std::vector<double> values;
  values.reserve(rows.size());
  for (const auto & row : rows)
  {
    values.push_back(row[found - columns.begin()]);
  }
  return values;
}
} // namespace itk
