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
#ifndef itkFastTrustRegionImageFilter_h
#define itkFastTrustRegionImageFilter_h

#include "itkFastTrustRegionOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentByTrustRegion(const Job & job, itk::FastTrustRegionOptions & options);
} // namespace varseg

namespace itk
{
/** \class FastTrustRegionImageFilter
 * \brief Segments one object that has to meet a volume, a shape or a histogram.
 *
 * A graph cut finds the best object for a per-voxel cost plus the length of the boundary, but cannot see terms of the
 * whole object, such as its volume. This filter linearises those terms at the current object, adds a cost for moving
 * far from it, and cuts. It keeps the step if the true energy fell, and adapts that cost to how well the linear model
 * predicted the fall. The result is a local minimum, so the start matters.
 *
 * The start is the union of the InitialImage, the box and the object seeds, or else the PriorImage above one half.
 * Seeds are hard constraints. The output is 1 on the object and 0 elsewhere.
 *
 * The summary's history has a row for each cut that tried a step, with the columns "cuts", "stage", "energy",
 * "volume", "lambda" and "accepted". The energy falls within a stage; a new one begins with a finer grid or a harder
 * push towards the volume range. The figures are "energy" and "cuts".
 *
 * After L. Gorelick, F. R. Schmidt and Y. Boykov, "Fast Trust Region for Segmentation", CVPR 2013.
 *
 * \sa FastTrustRegionOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastTrustRegionImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, FastTrustRegionOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastTrustRegionImageFilter);

  using Self = FastTrustRegionImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, FastTrustRegionOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastTrustRegionImageFilter";
  }

  itkSegmentationStartMacro();
  itkSegmentationSeedPointsMacro();
  itkSegmentationScribblesMacro();
  itkSegmentationVolumeRangeMacro();

  void
  SetTargetVolume(double volume)
  {
    this->SetVolumeRange(volume, volume);
  }

  /** The object's probability, such as a network's output. It replaces the histograms' log-likelihood. */
  itkSegmentationPriorMacro();
  /** The region that gives the object's histogram, and whose complement gives the background's; else the start. */
  itkSegmentationInputMacro(HistogramMaskImage);

  void
  AddRegionalTerm(std::shared_ptr<const RegionalTerm> term)
  {
    this->m_Options.regionalTerms.push_back(std::move(term));
    this->Modified();
  }
  void
  ClearRegionalTerms()
  {
    this->Assign(this->m_Options.regionalTerms, {});
  }

  /** Match the start's centre and spread, whatever its volume. */
  itkSegmentationOptionMacro(KeepShape, bool, keepShape);
  itkBooleanMacro(KeepShape);
  /** The highest order of the moments that the shape keeps, 1 to 6. */
  itkSegmentationOptionMacro(MomentOrder, unsigned int, momentOrder);
  /** Match the histograms of the object and background, by this distance. */
  itkSegmentationOptionMacro(MatchHistogram, HistogramDistance, matchHistogram);
  /** Of the log-likelihood or probability map. */
  itkSegmentationAutoOptionMacro(DataWeight, double, dataWeight);
  /** Of the boundary's length; more is smoother. */
  itkSegmentationAutoOptionMacro(LengthWeight, double, lengthWeight);
  /** Of the squared distance from the volume range. */
  itkSegmentationAutoOptionMacro(VolumeWeight, double, volumeWeight);
  /** Of the moments. */
  itkSegmentationAutoOptionMacro(ShapeWeight, double, shapeWeight);
  /** Of the histograms' distance. */
  itkSegmentationAutoOptionMacro(HistogramWeight, double, histogramWeight);
  /** Scale the terms by the object's size; off uses the paper's raw sums. */
  itkSegmentationAutoSwitchMacro(Normalize, normalize, !this->GetPaper());
  /** 4, 8 or 16 in 2-D; 6, 18 or 26 in 3-D; 8 or 32 in 4-D. */
  itkSegmentationAutoOptionMacro(Neighbors, unsigned int, neighbors);
  /** The share of its cost that a boundary keeps on a strong edge; 1 ignores edges. */
  itkSegmentationOptionMacro(ContrastFloor, double, contrastFloor);
  /** Histogram bins for each channel. */
  itkSegmentationAutoOptionMacro(Bins, unsigned int, bins);
  /** How each step is chosen. */
  itkSegmentationAutoOptionMacro(Optimizer, TrustRegionOptimizer, optimizer);
  /** The first cost of moving far from the current object. */
  itkSegmentationAutoOptionMacro(TrustWeight, double, trustWeight);
  /** Stop after this many graph cuts. */
  itkSegmentationAutoOptionMacro(MaximumCuts, unsigned int, maximumCuts);
  /** Let a step change only voxels near the surface. */
  itkSegmentationAutoSwitchMacro(Band, band, !this->GetPaper());
  /** Let no step add a separate piece. */
  itkSegmentationAutoSwitchMacro(Connected,
                                 connected,
                                 !this->GetPaper() && this->GetMatchHistogram() == HistogramDistance::None);
  /** Solve a large object on a coarser grid first. */
  itkSegmentationAutoSwitchMacro(CoarseToFine,
                                 coarseToFine,
                                 !this->GetPaper() && this->m_Options.regionalTerms.empty() &&
                                   (this->GetNormalize() || !this->GetKeepShape()));
  /** Push until the volume is in its range; off leaves it a soft penalty. */
  itkSegmentationAutoSwitchMacro(EnforceVolume, enforceVolume, !this->GetPaper());
  /** Make the initial mask a term of the energy, which holds the result near it where the image says little. */
  itkSegmentationAutoSwitchMacro(Restrain,
                                 restrain,
                                 !this->GetPaper() && this->GetInitialImage() && !this->GetPriorImage() &&
                                   this->m_Options.matchHistogram == HistogramDistance::None &&
                                   this->m_Options.regionalTerms.empty());

protected:
  FastTrustRegionImageFilter() = default;
  ~FastTrustRegionImageFilter() override = default;

  void
  Segment(const varseg::Job & job, FastTrustRegionOptions & options) override
  {
    varseg::SegmentByTrustRegion(job, options);
  }
};
} // namespace itk

#endif
