// SPDX-License-Identifier: Apache-2.0
#pragma once

// Images with known answers, and ways to compare results.

#include "itkImage.h"
#include "itkImageRegionIteratorWithIndex.h"

#include <gtest/gtest.h>
#ifdef VARSEG_HAS_MATCHERS
#  include <gmock/gmock.h>
#endif

#include <random>

namespace varseg::test
{
/** An image whose voxels are value(physical point). */
template <typename TPixel, typename TGridPointer, typename Value>
auto
Paint(const TGridPointer & grid, Value value)
{
  constexpr unsigned int VDimension = std::remove_reference_t<decltype(*grid)>::ImageDimension;
  auto                   image = itk::Image<TPixel, VDimension>::New();
  image->CopyInformation(grid);
  image->SetRegions(grid->GetLargestPossibleRegion());
  image->Allocate();
  itk::ImageRegionIteratorWithIndex<itk::Image<TPixel, VDimension>> voxel(image, image->GetBufferedRegion());
  for (itk::Point<double, VDimension> point; !voxel.IsAtEnd(); ++voxel)
  {
    image->TransformIndexToPhysicalPoint(voxel.GetIndex(), point);
    voxel.Set(static_cast<TPixel>(value(point)));
  }
  return image;
}

/** A grid without pixels, centred on the physical origin. */
template <unsigned int VDimension>
auto
Grid(const std::array<itk::SizeValueType, VDimension> & size, const std::array<double, VDimension> & spacing = {})
{
  auto                            grid = itk::ImageBase<VDimension>::New();
  itk::Size<VDimension>           extent;
  itk::Vector<double, VDimension> step;
  itk::Point<double, VDimension>  origin;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    extent[axis] = size[axis];
    step[axis] = spacing[axis] > 0.0 ? spacing[axis] : 1.0;
    origin[axis] = -0.5 * step[axis] * static_cast<double>(size[axis] - 1);
  }
  grid->SetRegions(extent);
  grid->SetSpacing(step);
  grid->SetOrigin(origin);
  return grid;
}

/** 1 within `radius` of the point `shift` along the first physical axis. */
template <typename TGridPointer>
auto
Ball(const TGridPointer & grid, double radius, double shift = 0.0)
{
  return Paint<unsigned char>(grid, [=](auto point) {
    point[0] -= shift;
    return point.GetVectorFromOrigin().GetNorm() <= radius;
  });
}

/** The labels times `contrast`, plus seeded Gaussian noise. */
template <typename TImagePointer>
auto
Noisy(const TImagePointer & labels, double contrast, double sigma, unsigned int seed = 1)
{
  std::mt19937                     random(seed);
  std::normal_distribution<double> noise;
  const auto *                     label = labels->GetBufferPointer();
  return Paint<float>(labels, [&](const auto &) { return contrast * *label++ + sigma * noise(random); });
}

template <typename TImagePointer>
std::vector<double>
Voxels(const TImagePointer & image)
{
  return { image->GetBufferPointer(), image->GetBufferPointer() + image->GetPixelContainer()->Size() };
}

inline double
Dice(const std::vector<double> & found, const std::vector<double> & truth, double label = 1.0)
{
  double both = 0.0;
  double either = 0.0;
  for (std::size_t i = 0; i < truth.size(); ++i)
  {
    both += 2 * static_cast<int>(found.at(i) == label && truth[i] == label);
    either += static_cast<int>(found[i] == label) + static_cast<int>(truth[i] == label);
  }
  return both / either;
}

/** Updates a filter and returns its labels. */
template <typename TFilterPointer>
std::vector<double>
Segment(const TFilterPointer & filter)
{
  filter->Update();
  return Voxels(filter->GetOutput());
}

/** The same on exactly this many threads. */
template <typename TFilterPointer>
std::vector<double>
SegmentOnThreads(const TFilterPointer & filter, unsigned int threads)
{
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(threads);
  filter->SetNumberOfWorkUnits(threads);
  filter->Modified();
  return Segment(filter);
}

/** For ITKGoogleTest, which has no matchers. */
inline testing::AssertionResult
Mentions(const std::string & text, const std::vector<std::string> & parts)
{
  for (const std::string & part : parts)
  {
    if (text.find(part) == std::string::npos)
    {
      return testing::AssertionFailure() << '"' << part << "\" is not in: " << text;
    }
  }
  return testing::AssertionSuccess();
}

/** The message with which an update is refused. */
template <typename TFilterPointer>
std::string
Refusal(const TFilterPointer & filter)
{
  try
  {
    filter->Update();
  }
  catch (const itk::ExceptionObject & error)
  {
    return error.GetDescription();
  }
  return "(accepted)";
}
} // namespace varseg::test
