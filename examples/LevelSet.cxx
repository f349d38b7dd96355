// SPDX-License-Identifier: Apache-2.0
// Snaps a rough mask, such as another example's output, to the image's edges.

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "views/Viewer.h"

#include <iostream>

using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "IMAGE ROUGH_MASK OUTPUT");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);
  const auto rough = itk::ImageFileReader<Image>::New();
  rough->SetFileName(options.paths[1]);

  const auto filter = itk::SobolevLevelSetImageFilter<Image, Labels>::New();
  filter->SetInput(reader->GetOutput());
  filter->SetInitialImage(rough->GetOutput());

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
