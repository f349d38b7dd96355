/*=========================================================================
 *
 *  Copyright The VariationalSegmentation developers
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkSobolevLevelSetImageFilter_h
#define itkSobolevLevelSetImageFilter_h

#include "itkSobolevLevelSetOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentByLevelSet(const Job & job, itk::SobolevLevelSetOptions & options);
} // namespace varseg

namespace itk
{
/** \class SobolevLevelSetImageFilter
 * \brief Moves a rough outline onto an object's edges, and stops by itself.
 *
 * The outline is the zero set of a function that is negative inside, so it can split and merge. It is pulled towards
 * strong gradients, and towards where the intensities inside give way to those outside. A further term keeps the
 * function close to a distance, so it is never reinitialised. Each step follows the Sobolev gradient, a smoothed form
 * of the usual one that is stable for much longer steps.
 *
 * The start is the union of the InitialImage, the box and the seed points. The output is 1 on the object and 0
 * elsewhere. A front that vanishes or seems to have leaked is reported in the summary's warnings.
 *
 * The summary's history has the columns "volume", "front" (the voxels beside the outline) and "crossed" (the voxels
 * that changed side for the first time). The figures are "start-volume" and "weak-share": the share of the outline
 * that lies on neither an edge nor a change of region.
 *
 * After R. J. Renka, "Image segmentation with a Sobolev gradient method".
 *
 * \sa SobolevLevelSetOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT SobolevLevelSetImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, SobolevLevelSetOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SobolevLevelSetImageFilter);

  using Self = SobolevLevelSetImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, SobolevLevelSetOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using RealImageType = typename Superclass::RealImageType;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "SobolevLevelSetImageFilter";
  }

  itkSegmentationStartMacro();
  itkSegmentationSeedPointsMacro();
  /** Replaces the image's gradient magnitude: 0 where there is no edge, and higher on stronger ones. */
  itkSegmentationInputMacro(EdgeImage);

  /** The level-set function: negative inside, and -4 or 4 away from the outline. */
  itkSegmentationOutputMacro(LevelSetImage, RealImageType);
  /** The physical distance to the outline, negative inside. Its zero keeps the sub-voxel position. */
  itkSegmentationOutputMacro(SignedDistanceImage, RealImageType);

  /** Which way the front is pushed. */
  itkSegmentationAutoOptionMacro(Motion, LevelSetMotion, motion);
  /** Stop before growing past this physical volume. */
  itkSegmentationAutoOptionMacro(MaximumVolume, double, maximumVolume);
  /** How far a refined front moves freely. */
  itkSegmentationAutoOptionMacro(Reach, double, reach);
  /** Make the initial mask a term of the energy, which holds the result near it where the image says little. */
  itkSegmentationAutoSwitchMacro(Restrain,
                                 restrain,
                                 !this->GetPaper() && this->GetInitialImage() && !this->GetEdgeImage() &&
                                   this->IsReachAuto());
  /** The Gaussian's deviation before the gradient is taken. */
  itkSegmentationAutoOptionMacro(EdgeSigma, double, edgeSigma);
  /** The gradient, in intensity per mm, that halves the speed. */
  itkSegmentationAutoOptionMacro(EdgeScale, double, edgeScale);
  /** Of the intensities inside and outside the front; 0 uses edges alone. */
  itkSegmentationAutoOptionMacro(RegionWeight, double, regionWeight);
  /** Of the front's length, which pulls it onto edges. */
  itkSegmentationOptionMacro(LengthWeight, double, lengthWeight);
  /** From 0 to 1; more rounds off corners and thin parts. */
  itkSegmentationAutoOptionMacro(Smoothing, double, smoothing);
  /** Negative grows and positive shrinks. */
  itkSegmentationAutoOptionMacro(AreaWeight, double, areaWeight);
  /** Of the term that keeps the function's slope near 1. */
  itkSegmentationOptionMacro(DistanceWeight, double, distanceWeight);
  /** The kind of steepest descent. */
  itkSegmentationOptionMacro(Gradient, LevelSetGradient, gradient);
  /** Update every voxel, not only a band around the front. */
  itkSegmentationOptionMacro(FullGrid, bool, fullGrid);
  itkBooleanMacro(FullGrid);
  /** For the Sobolev gradient. */
  itkSegmentationAutoOptionMacro(Solver, LevelSetSolver, solver);
  /** Automatic is 25, or less where that would be unstable. */
  itkSegmentationAutoOptionMacro(TimeStep, double, timeStep);
  /** Stop when the voxels that lately changed side are at most this share of the front. */
  itkSegmentationOptionMacro(Tolerance, double, tolerance);
  /** Stop after this many. */
  itkSegmentationAutoOptionMacro(MaximumIterations, unsigned int, maximumIterations);

protected:
  SobolevLevelSetImageFilter() = default;
  ~SobolevLevelSetImageFilter() override = default;

  void
  Segment(const varseg::Job & job, SobolevLevelSetOptions & options) override
  {
    varseg::SegmentByLevelSet(job, options);
  }
};
} // namespace itk

#endif
