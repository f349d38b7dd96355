// SPDX-License-Identifier: Apache-2.0
#include "interactive/marks/Snapshot.h"

#include "grid/Message.h"

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstring>

namespace varseg::interactive
{
namespace
{
/** FNV-1a, a number at a time. A field at its default adds nothing, so a release can bring new ones. */
class SnapshotHash
{
public:
  template <typename T>
  void
  Add(char field, const std::vector<T> & numbers)
  {
    if (!numbers.empty())
    {
      Mix(static_cast<std::uint64_t>(field));
    }
    for (const T each : numbers)
    {
      const double  number = static_cast<double>(each) + 0.0; // Some programs write -0 as 0.
      std::uint64_t bits = 0;
      std::memcpy(&bits, &number, sizeof bits);
      Mix(bits);
    }
  }

  void
  Add(char field, double number, bool isSet = true)
  {
    Add(field, std::vector<double>(isSet ? 1 : 0, number));
  }

  std::string
  Digits() const
  {
    std::array<char, 17> digits{};
    std::snprintf(digits.data(), digits.size(), "%016" PRIx64, m_Hash);
    return digits.data();
  }

private:
  void
  Mix(std::uint64_t bits)
  {
    for (int shift = 0; shift < 64; shift += 8)
    {
      m_Hash = (m_Hash ^ (bits >> shift & 0xFF)) * 0x100000001B3U;
    }
  }

  std::uint64_t m_Hash{ 0xCBF29CE484222325U };
};
} // namespace

void
AppendRun(std::vector<std::int64_t> & runs, std::int64_t first, std::int64_t length)
{
  if (!runs.empty() && runs[runs.size() - 2] + runs.back() == first)
  {
    runs.back() += length;
  }
  else
  {
    runs.insert(runs.end(), { first, length });
  }
}

std::int64_t
CountOfRuns(const std::vector<std::int64_t> & runs)
{
  std::int64_t count = 0;
  for (std::size_t length = 1; length < runs.size(); length += 2)
  {
    count += runs[length];
  }
  return count;
}

void
RequireDisjoint(const std::vector<std::pair<std::int64_t, const std::vector<std::int64_t> *>> & objects)
{
  std::vector<std::array<std::int64_t, 3>> stretches;
  for (const auto & [label, runs] : objects)
  {
    for (std::size_t run = 0; run + 1 < runs->size(); run += 2)
    {
      stretches.insert(
        stretches.end(), (*runs)[run + 1] > 0 ? 1 : 0, { (*runs)[run], (*runs)[run] + (*runs)[run + 1], label });
    }
  }
  std::sort(stretches.begin(), stretches.end());
  std::pair<std::int64_t, std::int64_t> farthest; // An end, and its label.
  for (const auto & [begin, end, label] : stretches)
  {
    if (begin < farthest.first && label != farthest.second)
    {
      Fail("Labels ", farthest.second, " and ", label, " both have the voxel at offset ", begin, ". Give it to one.");
    }
    farthest = std::max(farthest, { end, label });
  }
}

std::vector<std::int64_t>
RunsWithin(const std::vector<std::int64_t> & runs, std::int64_t begin, std::int64_t end, std::int64_t origin)
{
  std::vector<std::int64_t> within;
  for (std::size_t run = 0; run + 1 < runs.size(); run += 2)
  {
    const std::int64_t first = std::max(runs[run], begin);
    if (const std::int64_t length = std::min(runs[run] + runs[run + 1], end) - first; length > 0)
    {
      AppendRun(within, first - origin, length);
    }
  }
  return within;
}

std::string
ChecksumOf(const std::vector<itk::SegmentationStep> & steps, const itk::SegmentationSnapshot & snapshot)
{
  SnapshotHash hash;
  for (const itk::SegmentationStep & step : steps)
  {
    hash.Add('S', step.empty() ? 0.0 : static_cast<double>(step[0].label));
    for (const itk::SegmentationMark & mark : step)
    {
      hash.Add('K', static_cast<int>(mark.kind));
      for (const itk::SegmentationPoint & point : mark.points)
      {
        hash.Add('P', point);
      }
      hash.Add('A', mark.axes);
      hash.Add('R', mark.runs);
      hash.Add('X', mark.sliceAxis, mark.sliceAxis >= 0);
      hash.Add('<', mark.range.minimum, mark.range.minimum != 0.0);
      hash.Add('>', mark.range.maximum, std::isfinite(mark.range.maximum));
      hash.Add('E', 1.0, mark.isExact);
      hash.Add('-', 1.0, mark.isOutside);
      hash.Add('+', 1.0, mark.adds);
      hash.Add('C', mark.choice, mark.choice != 0 && &mark == &step.back());
      hash.Add('L', static_cast<double>(mark.label), mark.label != step[0].label);
      hash.Add('T', 1.0, mark.takes && &mark == &step.back());
      hash.Add('F', 1.0, mark.spreads);
      hash.Add('M', static_cast<double>(mark.other), mark.other != 0);
      hash.Add('G', mark.sigma, mark.sigma != 0.0);
      hash.Add('[', mark.lowest, std::isfinite(mark.lowest));
      hash.Add(']', mark.highest, std::isfinite(mark.highest));
    }
  }
  for (const auto & [label, runs] : snapshot.objects)
  {
    hash.Add('O', static_cast<double>(label));
    hash.Add('V', runs);
  }
  for (const auto & [lender, runs] : snapshot.loans)
  {
    hash.Add('N', static_cast<double>(lender));
    hash.Add('V', runs);
  }
  return hash.Digits();
}

bool
StandsFor(const itk::SegmentationSnapshot & snapshot, const std::vector<itk::SegmentationStep> & steps)
{
  return !snapshot.objects.empty() && (snapshot.checksum.empty() || snapshot.checksum == ChecksumOf(steps, snapshot));
}
} // namespace varseg::interactive
