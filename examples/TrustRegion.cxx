// SPDX-License-Identifier: Apache-2.0
// The lateral ventricles of MRIcron's ch2.nii.gz, from two clicks and a plausible volume.

#include "itkFastTrustRegionImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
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
  const views::Options options = views::ParseOptions(argc, argv, "HEAD OUTPUT");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);

  const auto filter = itk::FastTrustRegionImageFilter<Image, Labels>::New();
  filter->SetInput(reader->GetOutput());
  filter->AddSeedPoint(Point(9, 3, 22));
  filter->AddSeedPoint(Point(-10, 3, 22));
  filter->SetSeedRadius(3);
  filter->SetVolumeRange(12000, 16000);

  const auto writer = itk::ImageFileWriter<Labels>::New();
  writer->SetInput(filter->GetOutput());
  writer->SetFileName(options.paths[1]);
  writer->Update();

  for (const auto & [label, volume] : filter->GetSummary().volumes)
  {
    std::cout << "label " << label << ": " << volume / 1000 << " ml\n";
  }
  for (const std::string & warning : filter->GetWarnings())
  {
    std::cerr << "warning: " << warning << '\n';
  }
  views::Show(reader->GetOutput(), filter->GetOutput(), options);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
