// SPDX-License-Identifier: Apache-2.0
// Watches a front grow from two clicks in the ventricles of MRIcron's ch2.nii.gz, through IterationEvent.

#include "itkImageFileReader.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "views/Viewer.h"

#include <iostream>

using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

static Image::PointType
Point(double x, double y, double z)
{
  return std::array{ x, y, z };
}

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "HEAD");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);
  reader->Update();

  const auto filter = itk::SobolevLevelSetImageFilter<Image, Labels>::New();
  filter->SetInput(reader->GetOutput());
  filter->AddSeedPoint(Point(9, 3, 22));
  filter->AddSeedPoint(Point(-10, 3, 22));
  filter->SetSeedRadius(3);

  views::Viewer viewer(reader->GetOutput(), options);
  unsigned int  next = 8;
  filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) {
    if (filter->GetSummary().iterations == next)
    {
      std::cout << "iteration " << next << '\n';
      viewer.Add(filter->GetIntermediateLabels(), 0.0);
      viewer.Draw();
      next *= 2;
    }
  });
  filter->Update();
  viewer.Add(filter->GetOutput());
  viewer.Finish();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
