// SPDX-License-Identifier: Apache-2.0
// Shows any results on their image. All but the last are translucent.

#include "itkImageFileReader.h"
#include "views/Viewer.h"

#include <iostream>

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "IMAGE LABELS...");
  const auto           image = itk::ReadImage<views::Image>(options.paths[0]);
  views::Viewer        viewer(image, options);
  for (std::size_t i = 1; i < options.paths.size(); ++i)
  {
    viewer.Add(itk::ReadImage<views::Labels>(options.paths[i]), i + 1 < options.paths.size() ? 0.15 : 1.0);
  }
  viewer.Finish();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
