// SPDX-License-Identifier: Apache-2.0
#include "grid/Inputs.h"

#include "grid/Limits.h"
#include "grid/Message.h"

#include <atomic>
#include <mutex>
#include <set>

namespace varseg
{
namespace
{
struct Range
{
  double low{ std::numeric_limits<double>::infinity() };
  double high{ -std::numeric_limits<double>::infinity() };
};

Range
RangeOfRow(const double * values, const std::uint8_t * inside, std::ptrdiff_t count)
{
  // Several running extremes, so that no comparison waits for the one before.
  constexpr std::ptrdiff_t ways = 4;
  std::array<Range, ways>  ranges;
  const auto               include = [&](Range & range, std::ptrdiff_t x) {
    if (!inside || inside[x] != 0)
    {
      range = { std::min(range.low, values[x]), std::max(range.high, values[x]) };
    }
  };
  std::ptrdiff_t x = 0;
  for (; x + ways <= count; x += ways)
  {
    for (std::ptrdiff_t way = 0; way < ways; ++way)
    {
      include(ranges[way], x + way);
    }
  }
  for (; x < count; ++x)
  {
    include(ranges[0], x);
  }
  Range all;
  for (const Range & range : ranges)
  {
    all = { std::min(all.low, range.low), std::max(all.high, range.high) };
  }
  return all;
}

Range
RangeInside(const WorkingBox & box, const ImageView & view, unsigned int channel)
{
  std::atomic<double> low{ Range().low };
  std::atomic<double> high{ Range().high };
  box.ForRowsOf(view, channel, [&](std::ptrdiff_t offset, const double * values) {
    const Range row = RangeOfRow(values, box.GetMask() ? box.GetMask() + offset : nullptr, box.GetLattice().size[0]);
    // Few rows widen the range, so the threads seldom meet.
    for (double known = low; row.low < known && !low.compare_exchange_weak(known, row.low);)
    {}
    for (double known = high; row.high > known && !high.compare_exchange_weak(known, row.high);)
    {}
  });
  return { low, high };
}

Field
ReadScaled(const WorkingBox & box, const ImageView & view, unsigned int channel, double zero, double unit)
{
  Field plane(box.GetLattice().count);
  box.ForRowsOf(view, channel, [&](std::ptrdiff_t offset, const double * values) {
    const std::ptrdiff_t length = box.GetLattice().size[0];
    float *              row = &plane[offset];
    std::transform(values, values + length, row, [zero, scale = 1.0 / unit](double value) {
      return static_cast<float>((value - zero) * scale);
    });
    if (const std::uint8_t * mask = box.GetMask())
    {
      std::transform(row, row + length, mask + offset, row, [](float value, std::uint8_t inside) {
        return inside != 0 ? value : 0.0F;
      });
    }
  });
  return plane;
}

void
AppendChannels(const WorkingBox & box, const ImageView & view, Intensities & intensities)
{
  std::vector<Range> ranges;
  double             unit = 0.0;
  for (unsigned int channel = 0; channel < view.channels; ++channel)
  {
    ranges.push_back(RangeInside(box, view, channel));
    unit = std::max(unit, ranges.back().high - ranges.back().low);
  }
  intensities.isConstant = intensities.isConstant && !std::isnormal(unit);
  unit = std::isnormal(unit) ? unit : 1.0;
  for (unsigned int channel = 0; channel < view.channels; ++channel)
  {
    intensities.planes.push_back(ReadScaled(box, view, channel, ranges[channel].low, unit));
    intensities.zero.push_back(ranges[channel].low);
    intensities.unit.push_back(unit);
  }
}

const ImageView &
FiniteInput(const WorkingBox & box, const std::string & name)
{
  const ImageView & view = box.GetJob().inputs.at(name);
  box.RequireFinite(view, name);
  return view;
}

/** The distinct non-zero values inside the mask. */
std::set<double>
DistinctLabels(const WorkingBox & box, const std::string & name)
{
  std::set<double> distinct;
  std::mutex       lock;
  box.ForMarkedRowsOf(FiniteInput(box, name), [&](std::ptrdiff_t offset, const double * values) {
    double last = 0.0;
    for (std::ptrdiff_t x = 0; x < box.GetLattice().size[0]; ++x)
    {
      if (values[x] == 0.0 || values[x] == last || !box.IsInside(offset + x))
      {
        continue;
      }
      last = values[x];
      const std::lock_guard<std::mutex> guard(lock);
      distinct.insert(last);
      if (distinct.size() > maxClasses)
      {
        Fail("The ",
             name,
             " has more than ",
             maxClasses,
             " different values. Give a label image, not a scan or a smoothed mask.");
      }
    }
  });
  return distinct;
}
} // namespace

Intensities
ReadIntensities(const WorkingBox & box)
{
  Intensities intensities;
  AppendChannels(box, box.GetJob().image, intensities);
  for (const std::string & name : box.Listed("ChannelImage"))
  {
    AppendChannels(box, FiniteInput(box, name), intensities);
  }
  return intensities;
}

Field
ReadField(const WorkingBox & box, const std::string & name)
{
  return ReadScaled(box, FiniteInput(box, name), 0, 0.0, 1.0);
}

std::vector<Field>
ReadProbabilities(const WorkingBox & box, const std::vector<std::string> & names)
{
  constexpr double slack = 0.05; // Resampling overshoots a little.
  double           unit = 1.0;
  for (const std::string & name : names)
  {
    const Range  range = RangeInside(box, FiniteInput(box, name), 0);
    const double scale = range.high <= 1.0 + slack ? 1.0 : (range.high <= 100.0 ? 100.0 : 255.0);
    const bool   isPlausible = scale == 1.0 || range.high > scale / 2;
    if (range.low < -slack * scale || range.high > (1.0 + slack) * scale || !isPlausible)
    {
      Fail("The ",
           name,
           " runs from ",
           range.low,
           " to ",
           range.high,
           ", so it holds no probabilities. Scale it to 0..1.");
    }
    unit = std::max(unit, scale);
  }
  if (unit != 1.0)
  {
    box.GetJob().summary->notices.push_back(
      Text("The ", names.front(), " was divided by ", unit, " to give probabilities."));
  }

  std::vector<Field> fields;
  for (const std::string & name : names)
  {
    fields.push_back(ReadScaled(box, box.GetJob().inputs.at(name), 0, 0.0, unit));
    for (float & value : fields.back())
    {
      value = std::clamp(value, 0.0F, 1.0F);
    }
  }
  return fields;
}

Field
ReadProbability(const WorkingBox & box, const std::string & name)
{
  return std::move(ReadProbabilities(box, { name }).front());
}

Mask
ReadRegion(const WorkingBox & box, const std::string & name, const std::vector<std::int64_t> & labels)
{
  Mask       region = Zeros<std::uint8_t>(box.GetLattice().count);
  const auto select = [&](std::ptrdiff_t offset, const double * values) {
    const std::ptrdiff_t length = box.GetLattice().size[0];
    std::uint8_t *       row = &region[offset];
    SelectLabels(values, length, labels, row);
    if (const std::uint8_t * mask = box.GetMask())
    {
      std::transform(row, row + length, mask + offset, row, std::bit_and<>());
    }
  };
  box.ForRowsOf(FiniteInput(box, name), 0, select, std::count(labels.begin(), labels.end(), 0) == 0);
  return region;
}

Labelling
ReadLabelling(const WorkingBox & box, const std::string & name)
{
  constexpr double largestExact = 9.0e15;
  Labelling        labelling{ Zeros<std::uint8_t>(box.GetLattice().count) };
  for (const double value : DistinctLabels(box, name))
  {
    if (value != std::round(value) || std::abs(value) > largestExact)
    {
      Fail("The ",
           name,
           " holds the value ",
           value,
           ", which is no label. Use whole numbers, and resample labels by nearest neighbour.");
    }
    labelling.values.push_back(static_cast<std::int64_t>(value));
  }
  const auto & known = labelling.values;
  box.ForMarkedRowsOf(box.GetJob().inputs.at(name), [&](std::ptrdiff_t offset, const double * values) {
    for (std::ptrdiff_t x = 0; x < box.GetLattice().size[0]; ++x)
    {
      if (values[x] != 0.0 && box.IsInside(offset + x))
      {
        labelling.numbers[offset + x] = static_cast<std::uint8_t>(
          std::lower_bound(known.begin() + 1, known.end(), static_cast<std::int64_t>(values[x])) - known.begin());
      }
    }
  });
  return labelling;
}
} // namespace varseg
