// SPDX-License-Identifier: Apache-2.0
#include "interactive/history/History.h"

namespace varseg::interactive
{
const Board &
BoardOf(const History & history)
{
  static const Board empty;
  return history.empty() ? empty : history.back()->board;
}

std::vector<itk::SegmentationStep>
StepsOf(const History & history)
{
  std::vector<itk::SegmentationStep> steps;
  for (const auto & record : history)
  {
    steps.push_back(record->marks);
  }
  return steps;
}

MarkList
MarksOf(const History & history, std::size_t count)
{
  MarkList marks;
  for (std::size_t step = 0; step < count; ++step)
  {
    for (const itk::SegmentationMark & mark : history[step]->marks)
    {
      marks.push_back(&mark);
    }
  }
  return marks;
}

std::int64_t
UnusedLabel(const History & history)
{
  std::int64_t highest = 0;
  for (const auto & record : history)
  {
    highest = std::max(highest, *LabelsOf(record->marks).rbegin());
  }
  return highest + 1;
}

std::pair<std::size_t, std::vector<bool>>
PendingStepsToTake(const History & history)
{
  std::vector<bool>      isNeeded(history.size(), false);
  std::set<std::int64_t> spared;
  std::size_t            first = history.size();
  for (; first > 0 && history[first - 1]->isPending; --first)
  {
    const Record & record = *history[first - 1];
    for (const auto & object : record.saved)
    {
      spared.insert(object.first);
    }
    const std::set<std::int64_t> labels = LabelsOf(record.marks);
    if (!std::includes(spared.begin(), spared.end(), labels.begin(), labels.end()))
    {
      isNeeded[first - 1] = true;
      spared.clear();
    }
  }
  return { first, isNeeded };
}
} // namespace varseg::interactive
