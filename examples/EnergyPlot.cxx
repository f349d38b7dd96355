// SPDX-License-Identifier: Apache-2.0
// Energy against the number of cuts for each optimiser, while a blob of fixed area becomes a disc.

#include "itkFastTrustRegionImageFilter.h"
#include "itkImageRegionIteratorWithIndex.h"
#include "views/Plot.h"

#include <iostream>

using Image = itk::Image<float, 2>;

static Image::Pointer
MakeBlob()
{
  auto blob = Image::New();
  blob->SetRegions(Image::SizeType{ { 44, 44 } });
  blob->Allocate();
  for (itk::ImageRegionIteratorWithIndex<Image> pixel(blob, blob->GetBufferedRegion()); !pixel.IsAtEnd(); ++pixel)
  {
    const double x = pixel.GetIndex()[0] - 21.5;
    const double y = pixel.GetIndex()[1] - 21.5;
    const double angle = std::atan2(y, x);
    pixel.Set(std::hypot(x, y) < 12 * (1 + 0.35 * std::cos(3 * angle) + 0.2 * std::sin(5 * angle)));
  }
  return blob;
}

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "");
  const Image::Pointer blob = MakeBlob();
  const auto           filter = itk::FastTrustRegionImageFilter<Image>::New();
  filter->SetInput(blob);
  filter->SetInitialImage(blob);
  filter->SetTargetVolume(500);
  // Only the length and the area count, and nothing but the optimiser chooses the steps.
  filter->SetDataWeight(0);
  filter->SetContrastFloor(1);
  filter->SetNeighbors(16);
  filter->SetBand(false);
  filter->SetConnected(false);
  filter->SetEnforceVolume(false);

  using Optimizer = itk::TrustRegionOptimizer;
  std::vector<views::Curve> curves;
  for (const auto & [name, optimizer] : { std::pair("trust region", Optimizer::Bracket),
                                          std::pair("trust region as published", Optimizer::Paper),
                                          std::pair("gradient descent", Optimizer::GradientDescent),
                                          std::pair("line search", Optimizer::LineSearch) })
  {
    filter->SetOptimizer(optimizer);
    filter->Update();
    const itk::SegmentationHistory & history = filter->GetSummary().history;
    curves.push_back({ name, history.Column("cuts"), history.Column("energy") });
    std::cout << name << ": energy " << curves.back().y.back() << " after " << curves.back().x.back() << " cuts\n";
  }
  views::Plot(curves, "cuts", "energy", options);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
