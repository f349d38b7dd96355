#ifndef itkSpatiallyVaryingMixtureImageFilter_h
#define itkSpatiallyVaryingMixtureImageFilter_h

#include "itkSpatiallyVaryingMixtureOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentByMixture(const Job & job, itk::SpatiallyVaryingMixtureOptions & options);
} // namespace varseg

namespace itk
{
/** \class SpatiallyVaryingMixtureImageFilter
 * \brief Sorts the voxels into classes of similar intensity, such as a brain's tissues.
 *
 * Each class is a Gaussian over the channels. Unlike a plain mixture, every voxel has mixing proportions of its own,
 * and a Markov random field keeps those of neighbours alike. Expectation maximisation fits the Gaussians, the
 * proportions and, on request, a smooth multiplicative bias field.
 *
 * The labels run from 1, in the order of the prior images or else by the rising mean of the first channel.
 *
 * The summary's history has the columns "objective" (the log posterior for each voxel, as the iteration began) and
 * "change". The figures list the classes in the labels' order and are in the image's units: "means", "covariances",
 * "prior-variances" (for each class and axis), "prior-freedoms" (likewise, under the edge-preserving prior), "noise"
 * (for each channel) and "outliers" (a count).
 *
 * After G. Sfikas, C. Nikou, C. Heinrich and N. Galatsanos, "On the optimization of probability vector MRFs in image
 * segmentation".
 *
 * \sa SpatiallyVaryingMixtureOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT SpatiallyVaryingMixtureImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, SpatiallyVaryingMixtureOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpatiallyVaryingMixtureImageFilter);

  using Self = SpatiallyVaryingMixtureImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, SpatiallyVaryingMixtureOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using RealImageType = typename Superclass::RealImageType;
  using RealVectorImageType = typename Superclass::RealVectorImageType;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "SpatiallyVaryingMixtureImageFilter";
  }

  /** Further channels, such as a T2 scan beside the T1. */
  itkSegmentationInputListMacro(ChannelImage);
  /** An atlas: one probability image for each class. */
  itkSegmentationInputListMacro(PriorImage);
  /** Labels to start from: 1 up to the number of classes, and 0 where unknown. */
  itkSegmentationInputMacro(InitialImage);

  /** One channel for each class; the largest gives the label. */
  itkSegmentationOutputMacro(ProbabilityImage, RealVectorImageType);
  /** One channel for each of the input's. Its mean inside the mask is 1, and it is 1 outside. */
  itkSegmentationOutputMacro(BiasFieldImage, RealVectorImageType);
  /** The channels divided by the bias field, and 0 outside the mask. */
  itkSegmentationOutputMacro(CorrectedImage, RealVectorImageType);
  /** The least weight, at most 1, that the edge-preserving prior gives to any of a voxel's edges. */
  itkSegmentationOutputMacro(LineProcessImage, RealImageType);

  itkSegmentationAutoOptionMacro(NumberOfClasses, unsigned int, classes);
  itkSegmentationAutoOptionMacro(Smoothing, double, smoothing);
  itkSegmentationOptionMacro(BiasDegree, unsigned int, biasDegree);
  itkSegmentationOptionMacro(PriorWeight, double, priorWeight);
  itkSegmentationAutoOptionMacro(OutlierFraction, double, outlierFraction);
  itkSegmentationAutoOptionMacro(Covariance, MixtureCovariance, covariance);
  itkSegmentationAutoOptionMacro(LabelSource, MixtureLabelSource, labelSource);
  itkSegmentationAutoOptionMacro(SpatialPrior, MixtureSpatialPrior, spatialPrior);
  itkSegmentationAutoSwitchMacro(EstimateSmoothing,
                                 estimateSmoothing,
                                 this->IsSmoothingAuto() && (this->GetPaper() || this->m_Options.spatialPrior.Get() !=
                                                                                   MixtureSpatialPrior::Single));
  itkSegmentationAutoOptionMacro(Scan, MixtureScan, scan);
  itkSegmentationOptionMacro(BlockTest, MixtureBlockTest, blockTest);
  itkSegmentationAutoOptionMacro(SiteSolver, MixtureSiteSolver, siteSolver);
  itkSegmentationAutoSwitchMacro(SmoothStart, smoothStart, false);
  itkSegmentationAutoOptionMacro(Tolerance, double, tolerance);
  itkSegmentationAutoOptionMacro(MaximumIterations, unsigned int, maximumIterations);

protected:
  SpatiallyVaryingMixtureImageFilter() { this->m_PriorChannel = Superclass::EveryChannel; }
  ~SpatiallyVaryingMixtureImageFilter() override = default;

  void
  Segment(const varseg::Job & job, SpatiallyVaryingMixtureOptions & options) override
  {
    varseg::SegmentByMixture(job, options);
  }

  unsigned int
  GetOutputChannels(const std::string & name) const override
  {
    if (name == "ProbabilityImage")
    {
      const unsigned int priors = this->CountListedChannels("PriorImage");
      return std::max(this->m_Options.classes.GetOr(priors > 0 ? priors : 3), 1U);
    }
    if (name == "LineProcessImage")
    {
      return 0;
    }
    const unsigned int components = this->GetInput() ? this->GetInput()->GetNumberOfComponentsPerPixel() : 1;
    return std::max(components, 1U) + this->CountListedChannels("ChannelImage");
  }
};
} // namespace itk

#endif
