// SPDX-License-Identifier: Apache-2.0
// Three tissues inside a mask, such as MRIcron's ch2.nii.gz inside ch2bet.nii.gz, with a bias field.

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "views/Viewer.h"

#include <iostream>

using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "IMAGE MASK OUTPUT");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);
  const auto mask = itk::ImageFileReader<Image>::New();
  mask->SetFileName(options.paths[1]);

  const auto filter = itk::SpatiallyVaryingMixtureImageFilter<Image, Labels>::New();
  filter->SetInput(reader->GetOutput());
  filter->SetMaskImage(mask->GetOutput());
  filter->SetNumberOfClasses(3);
  filter->SetBiasDegree(2);

  const auto writer = itk::ImageFileWriter<Labels>::New();
  writer->SetInput(filter->GetOutput());
  writer->SetFileName(options.paths[2]);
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
