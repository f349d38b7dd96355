// SPDX-License-Identifier: Apache-2.0
// varseg-level-set-trace IMAGE START TRUTH TARGET_DICE SECONDS sobolev|l2 refine|grow
// varseg-level-set-trace IMAGE START TRUTH TARGET_DICE SECONDS geodesic SIGMA K PROPAGATION CURVATURE ADVECTION
// Prints the time and the Dice as a level set evolves, until it reaches the target, stops improving or is out of time.

#include "itkGeodesicActiveContourLevelSetImageFilter.h"
#include "itkGradientMagnitudeRecursiveGaussianImageFilter.h"
#include "itkImageFileReader.h"
#include "itkNiftiImageIO.h"
#include "itkSobolevLevelSetImageFilter.h"

#include <chrono>
#include <iostream>

namespace
{
using Image = itk::Image<float, 3>;
using Clock = std::chrono::steady_clock;
using Words = std::vector<std::string>;

Image::Pointer
Read(const std::string & path)
{
  const auto reader = itk::ImageFileReader<Image>::New();
  reader->SetImageIO(itk::NiftiImageIO::New());
  reader->SetFileName(path);
  reader->Update();
  return reader->GetOutput();
}

template <typename Change>
void
ChangeVoxels(Image & image, Change change)
{
  float * values = image.GetBufferPointer();
  std::transform(values, values + image.GetPixelContainer()->Size(), values, change);
}

/** A stopwatch that stands still while it takes the Dice. */
class Trace
{
public:
  struct Finished
  {};

  Trace(Image::Pointer truth, double target, double limit)
    : m_Truth(std::move(truth))
    , m_Target(target)
    , m_Limit(limit)
  {}

  /** `voxels` returns the level set's buffer, whose object is where `sign` times the value is above 0. */
  template <typename Voxels>
  void
  Record(Voxels voxels, float sign)
  {
    m_Seconds += std::chrono::duration<double>(Clock::now() - m_Started).count();
    const auto *  values = voxels();
    const float * truth = m_Truth->GetBufferPointer();
    std::size_t   both = 0;
    std::size_t   either = 0;
    for (std::size_t i = 0, count = m_Truth->GetPixelContainer()->Size(); i < count; ++i)
    {
      const int found = sign * static_cast<float>(values[i]) > 0.0F;
      const int isTrue = truth[i] > 0.0F;
      both += found & isTrue;
      either += found + isTrue;
    }
    const double dice = 2.0 * static_cast<double>(both) / static_cast<double>(either);
    std::cout << m_Seconds << ' ' << dice << '\n';
    if (dice > m_Best + 1e-3)
    {
      m_Best = dice;
      m_BestSeconds = m_Seconds;
    }
    if (dice >= m_Target || dice < m_Best - 0.02 || m_Seconds > std::min(m_Limit, 1.0 + 1.3 * m_BestSeconds))
    {
      throw Finished();
    }
    m_Started = Clock::now();
  }

private:
  Image::Pointer    m_Truth;
  double            m_Target;
  double            m_Limit;
  double            m_Seconds{ 0.0 };
  double            m_Best{ 0.0 };
  double            m_BestSeconds{ 0.0 };
  Clock::time_point m_Started{ Clock::now() };
};

void
RunOurs(const Image * image, const Image * start, const Words & settings, Trace & trace)
{
  const auto filter = itk::SobolevLevelSetImageFilter<Image>::New();
  const bool isL2 = settings.at(0) == "l2";
  filter->SetInput(image);
  filter->SetInitialImage(start);
  filter->SetGradient(isL2 ? itk::LevelSetGradient::L2 : itk::LevelSetGradient::Sobolev);
  filter->SetMotion(settings.at(1) == "grow" ? itk::LevelSetMotion::Grow : itk::LevelSetMotion::Refine);
  filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) {
    // About equally often in time, since each look empties the caches.
    if (filter->GetSummary().iterations % (isL2 ? 4 : 2) == 0)
    {
      trace.Record([&] { return filter->GetIntermediateLabels()->GetBufferPointer(); }, 1.0F);
    }
  });
  filter->Update();
}

void
RunGeodesic(const Image * image, Image * start, const Words & settings, Trace & trace)
{
  const auto gradient = itk::GradientMagnitudeRecursiveGaussianImageFilter<Image>::New();
  gradient->SetInput(image);
  gradient->SetSigma(std::stod(settings.at(1)));
  gradient->Update();
  ChangeVoxels(*gradient->GetOutput(),
               [scale = std::stof(settings.at(2))](float edge) { return 1 / (1 + edge * edge / (scale * scale)); });
  // The sparse field needs only the start's sign, so it is spared a distance transform.
  ChangeVoxels(*start, [](float value) { return value > 0.0F ? -0.5F : 0.5F; });

  const auto filter = itk::GeodesicActiveContourLevelSetImageFilter<Image, Image>::New();
  filter->SetInput(start);
  filter->SetFeatureImage(gradient->GetOutput());
  filter->SetPropagationScaling(std::stof(settings.at(3)));
  filter->SetCurvatureScaling(std::stof(settings.at(4)));
  filter->SetAdvectionScaling(std::stof(settings.at(5)));
  filter->SetMaximumRMSError(0.0);
  filter->SetNumberOfIterations(100000);
  filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) {
    if (filter->GetElapsedIterations() % 5 == 0)
    {
      trace.Record([&] { return filter->GetOutput()->GetBufferPointer(); }, -1.0F);
    }
  });
  filter->Update();
}
} // namespace

int
main(int argc, char ** argv)
try
{
  const Words words(argv + 1, argv + argc);
  const bool  isGeodesic = words.at(5) == "geodesic";
  const Words settings(words.begin() + 5, words.end());
  const auto  image = Read(words[0]);
  const auto  start = Read(words[1]);
  Trace       trace(Read(words[2]), std::stod(words[3]), std::stod(words[4]));
  if (isGeodesic)
  {
    RunGeodesic(image, start, settings, trace);
  }
  else
  {
    RunOurs(image, start, settings, trace);
  }
  return 0;
}
catch (const Trace::Finished &)
{
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
