// SPDX-License-Identifier: Apache-2.0
#include "measure/Intensities.h"

#include "grid/Frame.h"
#include "grid/Scalars.h"
#include "measure/Percentile.h"

#include <numeric>

namespace varseg::measure
{
namespace
{
/** The mean of the channels at each offset that forOffsets(take) names. */
template <typename ForOffsets>
std::vector<double>
ValuesAt(const ImageView & frame, ForOffsets && forOffsets)
{
  std::vector<double> values;
  std::vector<double> pixel(frame.channels);
  const ImageView     plain{ {}, frame.data, frame.scalar, 1 };
  forOffsets([&](std::ptrdiff_t offset) {
    ReadRow(plain, offset * frame.channels, frame.channels, 0, pixel.data());
    values.push_back(std::accumulate(pixel.begin(), pixel.end(), 0.0) / frame.channels);
  });
  return values;
}

std::vector<double>
ValuesIn(const ImageView & frame, const Region & region)
{
  const Lattice lattice = LatticeOf(frame.geometry);
  return ValuesAt(frame,
                  [&](const auto & take) { region.ForInside([&](const Index & at) { take(lattice.Offset(at)); }); });
}

/** One for each of the object's voxels that lies in the image. */
std::vector<double>
ValuesUnder(const ImageView & frame, const Object & object, const Region & region)
{
  const Lattice  lattice = LatticeOf(frame.geometry);
  const IndexMap toImage(object.space, frame.geometry);
  return ValuesAt(frame, [&](const auto & take) {
    region.ForInside([&](const Index & index) {
      if (const Index at = toImage.Nearest(index); lattice.Contains(at))
      {
        take(lattice.Offset(at));
      }
    });
  });
}

void
Summarize(std::vector<double> & values, itk::SegmentationMeasures & row)
{
  const auto count = static_cast<double>(values.size());
  row.mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  const double squares = std::accumulate(values.begin(), values.end(), 0.0, [&](double sum, double value) {
    return sum + (value - row.mean) * (value - row.mean);
  });
  row.standardDeviation = std::sqrt(squares / std::max(count - 1.0, 1.0));
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  row.minimum = *lowest;
  row.maximum = *highest;
  row.median = Percentile(values, 50.0);
}
} // namespace

Coverage
MeasureIntensities(const ImageView &           frame,
                   const Object &              object,
                   const Region &              region,
                   itk::SegmentationMeasures & row)
{
  const Geometry &    space = frame.geometry;
  const bool          isSameGrid = GridDifference(object.space, space).empty();
  std::vector<double> values = isSameGrid ? ValuesIn(frame, region) : ValuesUnder(frame, object, region);
  const bool          isCovered = values.size() == object.voxels;
  if (!isSameGrid)
  {
    const Region        placed = Resampled(object, space, Clipped(BoundsOn(space, object), space));
    std::vector<double> within = ValuesIn(frame, placed);
    if (!within.empty())
    {
      values = std::move(within);
    }
  }
  if (values.empty())
  {
    return Coverage::None;
  }
  const auto gaps = std::remove_if(values.begin(), values.end(), [](double value) { return !std::isfinite(value); });
  const bool hasGaps = gaps != values.end();
  values.erase(gaps, values.end());
  if (!values.empty())
  {
    Summarize(values, row);
  }
  return !isCovered ? Coverage::Part : hasGaps ? Coverage::HasGaps : Coverage::Whole;
}
} // namespace varseg::measure
