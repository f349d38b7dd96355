// SPDX-License-Identifier: Apache-2.0
// Regions from scribbles: an image that is 0 where nothing is marked, with a value for each region.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "views/Viewer.h"

#include <iostream>

using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "IMAGE SCRIBBLES OUTPUT");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);
  const auto scribbles = itk::ImageFileReader<Image>::New();
  scribbles->SetFileName(options.paths[1]);

  const auto filter = itk::DinkelbachNormalizedCutImageFilter<Image, Labels>::New();
  filter->SetInput(reader->GetOutput());
  filter->SetSeedImage(scribbles->GetOutput());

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
  views::Viewer viewer(reader->GetOutput(), options);
  viewer.Add(filter->GetOutput(), 0.4);
  viewer.Finish();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
