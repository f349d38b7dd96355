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

  itkSegmentationOptionMacro(KeepShape, bool, keepShape);
  itkBooleanMacro(KeepShape);
  itkSegmentationOptionMacro(MomentOrder, unsigned int, momentOrder);
  itkSegmentationOptionMacro(MatchHistogram, HistogramDistance, matchHistogram);
  itkSegmentationAutoOptionMacro(DataWeight, double, dataWeight);
  itkSegmentationAutoOptionMacro(LengthWeight, double, lengthWeight);
  itkSegmentationAutoOptionMacro(VolumeWeight, double, volumeWeight);
  itkSegmentationAutoOptionMacro(ShapeWeight, double, shapeWeight);
  itkSegmentationAutoOptionMacro(HistogramWeight, double, histogramWeight);
  itkSegmentationAutoSwitchMacro(Normalize, normalize, !this->GetPaper());
  itkSegmentationAutoOptionMacro(Neighbors, unsigned int, neighbors);
  itkSegmentationOptionMacro(ContrastFloor, double, contrastFloor);
  itkSegmentationAutoOptionMacro(Bins, unsigned int, bins);
  itkSegmentationAutoOptionMacro(Optimizer, TrustRegionOptimizer, optimizer);
  itkSegmentationAutoOptionMacro(TrustWeight, double, trustWeight);
  itkSegmentationAutoOptionMacro(MaximumCuts, unsigned int, maximumCuts);
  itkSegmentationAutoSwitchMacro(Band, band, !this->GetPaper());
  itkSegmentationAutoSwitchMacro(Connected,
                                 connected,
                                 !this->GetPaper() && this->GetMatchHistogram() == HistogramDistance::None);
  itkSegmentationAutoSwitchMacro(CoarseToFine,
                                 coarseToFine,
                                 !this->GetPaper() && this->m_Options.regionalTerms.empty() &&
                                   (this->GetNormalize() || !this->GetKeepShape()));
  itkSegmentationAutoSwitchMacro(EnforceVolume, enforceVolume, !this->GetPaper());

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
