// SPDX-License-Identifier: Apache-2.0
// All four filters in one pipeline, on MRIcron's ch2.nii.gz: the brain, its tissues and bias field, the ventricles
// in the corrected image, and their refined surface. The writer's one Update() runs them all.

#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "itkFastTrustRegionImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkSobolevLevelSetImageFilter.h"
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "views/Viewer.h"

#include <iostream>

using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

static Image::PointType
Point(double x, double y, double z)
{
  return std::array{ x, y, z };
}

static void
Report(const char * name, const itk::SegmentationSummary & summary)
{
  std::cout << name << " (ml):";
  for (const auto & [label, volume] : summary.volumes)
  {
    std::cout << ' ' << volume / 1000;
  }
  std::cout << '\n';
  for (const std::string & warning : summary.warnings)
  {
    std::cerr << "warning: " << warning << '\n';
  }
}

int
main(int argc, char ** argv)
try
{
  const views::Options options = views::ParseOptions(argc, argv, "HEAD OUTPUT");
  const auto           reader = itk::ImageFileReader<Image>::New();
  reader->SetFileName(options.paths[0]);

  const auto brain = itk::FastTrustRegionImageFilter<Image, Labels>::New();
  brain->SetInput(reader->GetOutput());
  brain->AddSeedPoint(Point(0, 17, 13));
  brain->SetSeedRadius(50);
  brain->SetVolumeRange(1.5e6, 1.9e6);

  const auto tissues = itk::SpatiallyVaryingMixtureImageFilter<Image, Labels>::New();
  tissues->SetInput(reader->GetOutput());
  tissues->SetMaskImage(brain->GetOutput());
  tissues->SetBiasDegree(2);
  tissues->ComputeCorrectedImageOn();

  // The clicks in the lateral ventricles get label 1. The others mark more fluid, and white and grey matter.
  const auto regions = itk::DinkelbachNormalizedCutImageFilter<itk::VectorImage<float, 3>, Labels>::New();
  regions->SetInput(tissues->GetCorrectedImage());
  regions->SetMaskImage(brain->GetOutput());
  regions->SetSeedRadius(3);
  regions->AddSeedPoint(Point(9, 3, 22));
  regions->AddSeedPoint(Point(-10, 3, 22));
  for (const auto & point : { Point(0, 15, 2), Point(0, 38, 4), Point(26, 3, 30), Point(-14, -10, 12) })
  {
    regions->AddBackgroundSeedPoint(point);
  }

  const auto ventricles = itk::SobolevLevelSetImageFilter<Image, Labels>::New();
  ventricles->SetInput(reader->GetOutput());
  ventricles->SetInitialImage(regions->GetOutput());
  ventricles->AddInitialLabel(1);

  const auto writer = itk::ImageFileWriter<Labels>::New();
  writer->SetInput(ventricles->GetOutput());
  writer->SetFileName(options.paths[1]);
  writer->Update();

  Report("brain", brain->GetSummary());
  Report("fluid, grey and white matter", tissues->GetSummary());
  Report("ventricles and the rest", regions->GetSummary());
  Report("refined ventricles", ventricles->GetSummary());
  views::Viewer viewer(reader->GetOutput(), options);
  viewer.Add(brain->GetOutput(), 0.15);
  viewer.Add(ventricles->GetOutput());
  viewer.Finish();
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
