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
 * and a Markov random field keeps those of neighbours alike. Expectation maximisation fits the Gaussians and the
 * proportions. On request a smooth multiplicative bias field is removed first.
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
  /** One channel for each class: the share of the voxel that it fills. Asking for it adds the figures "tissue-volumes",
   * which sum these, and "pure-means". */
  itkSegmentationOutputMacro(PartialVolumeImage, RealVectorImageType);
  /** One channel for each of the input's. Its mean inside the mask is 1, and it is 1 outside. */
  itkSegmentationOutputMacro(BiasFieldImage, RealVectorImageType);
  /** The channels divided by the bias field, and 0 outside the mask. */
  itkSegmentationOutputMacro(CorrectedImage, RealVectorImageType);
  /** The least weight, at most 1, that the edge-preserving prior gives to any of a voxel's edges. */
  itkSegmentationOutputMacro(LineProcessImage, RealImageType);

  /** How many classes to find. */
  itkSegmentationAutoOptionMacro(NumberOfClasses, unsigned int, classes);
  /** The pull of the neighbours; 1 suits a 1 mm T1 scan. */
  itkSegmentationAutoOptionMacro(Smoothing, double, smoothing);
  /** Estimate a multiplicative polynomial field; 2 suits MRI, and 0 is none. */
  itkSegmentationOptionMacro(BiasDegree, unsigned int, biasDegree);
  /** The power of the atlas priors; at 0 they give only the start and the order. */
  itkSegmentationOptionMacro(PriorWeight, double, priorWeight);
  /** The largest share of very bright or very dark voxels to keep out of the fit. */
  itkSegmentationAutoOptionMacro(OutlierFraction, double, outlierFraction);
  /** One matrix for all classes, or one for each. */
  itkSegmentationAutoOptionMacro(Covariance, MixtureCovariance, covariance);
  /** Which probabilities give the labels. */
  itkSegmentationAutoOptionMacro(LabelSource, MixtureLabelSource, labelSource);
  /** How neighbours' proportions may differ. */
  itkSegmentationAutoOptionMacro(SpatialPrior, MixtureSpatialPrior, spatialPrior);
  /** Fit the spatial prior too. */
  itkSegmentationAutoSwitchMacro(EstimateSmoothing,
                                 estimateSmoothing,
                                 this->IsSmoothingAuto() && (this->GetPaper() || this->m_Options.spatialPrior.Get() !=
                                                                                   MixtureSpatialPrior::Single));
  /** The order of the updates. */
  itkSegmentationAutoOptionMacro(Scan, MixtureScan, scan);
  /** What a cube of the grid scan has to improve. Get never returns Auto, but what that stands for. */
  void
  SetBlockTest(MixtureBlockTest test)
  {
    this->Assign(this->m_Options.blockTest, test);
  }
  MixtureBlockTest
  GetBlockTest() const
  {
    const MixtureBlockTest usual = this->GetPaper() ? MixtureBlockTest::None : MixtureBlockTest::Boundary;
    return this->m_Options.blockTest == MixtureBlockTest::Auto ? usual : this->m_Options.blockTest;
  }
  /** How proportions are kept on the simplex. */
  itkSegmentationAutoOptionMacro(SiteSolver, MixtureSiteSolver, siteSolver);
  /** Start from the clusters of the blurred image. */
  itkSegmentationAutoSwitchMacro(SmoothStart, smoothStart, false);
  /** Stop when an iteration moves less than this share of the proportions. */
  itkSegmentationAutoOptionMacro(Tolerance, double, tolerance);
  /** Stop after this many. */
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
    if (name == "ProbabilityImage" || name == "PartialVolumeImage")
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
