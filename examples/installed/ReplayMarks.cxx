// SPDX-License-Identifier: Apache-2.0
// ReplayMarks SCAN MARKS.json LABELS: segments a scan again from saved marks. From a DICOM folder, a .dcm is a SEG.

#include "itkInteractiveSegmentationImageFilter.h"
#include "itkSegmentationScan.h"

#include <iostream>

int
main(int argc, char ** argv)
try
{
  if (argc != 4)
  {
    std::cerr << "usage: ReplayMarks SCAN MARKS.json LABELS\n";
    return 2;
  }
  using Image = itk::Image<float, 3>;
  itk::SegmentationScan             scan(argv[1]);
  const itk::SegmentationSavedMarks marks = scan.ReadMarks(argv[2], true);

  const auto filter = itk::InteractiveSegmentationImageFilter<Image, itk::Image<unsigned short, 3>>::New();
  filter->SetInput(scan.GetImage<Image>());
  filter->SetOptions(marks.options);
  filter->Update();

  scan.WriteLabels(argv[3], filter->GetOutput(), marks.captions);
  for (const std::string & warning : scan.GetWarnings())
  {
    std::cerr << warning << '\n';
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
