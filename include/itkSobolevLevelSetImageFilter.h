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

  itkSegmentationAutoOptionMacro(Motion, LevelSetMotion, motion);
  itkSegmentationAutoOptionMacro(MaximumVolume, double, maximumVolume);
  itkSegmentationAutoOptionMacro(Reach, double, reach);
  itkSegmentationAutoOptionMacro(EdgeSigma, double, edgeSigma);
  itkSegmentationAutoOptionMacro(EdgeScale, double, edgeScale);
  itkSegmentationAutoOptionMacro(RegionWeight, double, regionWeight);
  itkSegmentationOptionMacro(LengthWeight, double, lengthWeight);
  itkSegmentationAutoOptionMacro(Smoothing, double, smoothing);
  itkSegmentationAutoOptionMacro(AreaWeight, double, areaWeight);
  itkSegmentationOptionMacro(DistanceWeight, double, distanceWeight);
  itkSegmentationOptionMacro(Gradient, LevelSetGradient, gradient);
  itkSegmentationOptionMacro(FullGrid, bool, fullGrid);
  itkBooleanMacro(FullGrid);
  itkSegmentationAutoOptionMacro(Solver, LevelSetSolver, solver);
  itkSegmentationAutoOptionMacro(TimeStep, double, timeStep);
  itkSegmentationOptionMacro(Tolerance, double, tolerance);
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
