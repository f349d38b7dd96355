// SPDX-License-Identifier: Apache-2.0
// varseg-files IMAGE LABELS OUTPUT: the median seconds to read the image and write the labels, ITK's and then ours.

#include "io/ImageReader.h"
#include "io/ImageWriter.h"

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkNiftiImageIOFactory.h"

#include <chrono>

namespace
{
double
MedianSeconds(const std::function<void()> & work)
{
  std::array<double, 9> seconds{};
  for (double & one : seconds)
  {
    const auto started = std::chrono::steady_clock::now();
    work();
    one = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  }
  std::sort(seconds.begin(), seconds.end());
  return seconds[seconds.size() / 2];
}
} // namespace

int
main(int argc, char ** argv)
try
{
  if (argc != 4)
  {
    throw varseg::Error("usage: varseg-files IMAGE LABELS OUTPUT");
  }
  using Bytes = itk::Image<unsigned char, 3>;
  itk::NiftiImageIOFactory::RegisterOneFactory();
  varseg::Remarks      remarks;
  const Bytes::Pointer theirs = itk::ReadImage<Bytes>(argv[2]);
  const varseg::Volume ours = varseg::ReadImage(argv[2], remarks);
  std::cout << MedianSeconds([&] {
    itk::ReadImage<Bytes>(argv[1]);
    itk::WriteImage(theirs, argv[3]);
  }) << ' ' << MedianSeconds([&] {
    varseg::ReadImage(argv[1], remarks);
    varseg::WriteLabelImage(argv[3], ours, { 1 }, false);
  }) << '\n';
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
