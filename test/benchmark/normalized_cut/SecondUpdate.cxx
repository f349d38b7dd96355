// SPDX-License-Identifier: Apache-2.0
// varseg-second-update IMAGE SEEDS MORE_SEEDS, all 3-D NIfTI
// Prints the time of a first Update(), and of a second after one more stroke.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkImageFileReader.h"
#include "itkNiftiImageIO.h"

#include <chrono>
#include <iostream>

namespace
{
using Image = itk::Image<float, 3>;

Image::Pointer
ReadNifti(const char * path)
{
  const auto reader = itk::ImageFileReader<Image>::New();
  reader->SetImageIO(itk::NiftiImageIO::New());
  reader->SetFileName(path);
  reader->Update();
  return reader->GetOutput();
}
} // namespace

int
main(int argc, char ** argv)
try
{
  if (argc != 4)
  {
    throw std::invalid_argument("usage: varseg-second-update IMAGE SEEDS MORE_SEEDS");
  }
  for (const bool isWarm : { false, true })
  {
    const auto filter = itk::DinkelbachNormalizedCutImageFilter<Image>::New();
    filter->SetInput(ReadNifti(argv[1]));
    filter->SetWarmStart(isWarm);
    std::cout << (isWarm ? "from the last answer:" : "on the kept graph:");
    for (const int seeds : { 2, 3 })
    {
      filter->SetSeedImage(ReadNifti(argv[seeds]));
      const auto start = std::chrono::steady_clock::now();
      filter->Update();
      const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
      std::cout << (seeds == 2 ? " first update " : ", second ") << time.count() << " s ("
                << filter->GetSummary().figures.at("solver-iterations")[0] << " iterations)";
    }
    std::cout << '\n';
  }
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
