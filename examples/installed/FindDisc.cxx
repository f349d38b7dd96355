// SPDX-License-Identifier: Apache-2.0
// Finds a disc of radius 20 from one click, and prints its area.

#include "itkFastTrustRegionImageFilter.h"
#include "itkImageRegionIteratorWithIndex.h"

#include <iostream>

int
main()
try
{
  using Image = itk::Image<float, 2>;
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{ { 64, 64 } });
  image->Allocate();
  for (itk::ImageRegionIteratorWithIndex<Image> pixel(image, image->GetBufferedRegion()); !pixel.IsAtEnd(); ++pixel)
  {
    pixel.Set(std::hypot(pixel.GetIndex()[0] - 32, pixel.GetIndex()[1] - 32) < 20 ? 100 : 0);
  }

  const auto filter = itk::FastTrustRegionImageFilter<Image>::New();
  filter->SetInput(image);
  filter->AddSeedPoint(std::array{ 32.0, 32.0 });
  filter->SetVolumeRange(1000, 1500);
  filter->Update();
  std::cout << filter->GetSummary().volumes.at(1) << '\n';
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
