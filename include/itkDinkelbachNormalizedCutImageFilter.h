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
#ifndef itkDinkelbachNormalizedCutImageFilter_h
#define itkDinkelbachNormalizedCutImageFilter_h

#include "itkDinkelbachNormalizedCutOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
struct NormalizedCutCache;

VariationalSegmentation_EXPORT void
SegmentByNormalizedCut(const Job &                           job,
                       itk::DinkelbachNormalizedCutOptions & options,
                       std::shared_ptr<NormalizedCutCache> & cache);
} // namespace varseg

namespace itk
{
/** \class DinkelbachNormalizedCutImageFilter
 * \brief Segments from scribbles, a probability map or nothing, under convex constraints.
 *
 * The voxels form a graph whose edges are weak across the image's edges. Two terminals, the object and the rest, take
 * in the seeds and are joined to every other voxel by its prior. The filter minimises this graph's normalized cut,
 * relaxed to a real value x for each voxel. That is a ratio F(x) / G(x), which Dinkelbach's method turns into a few
 * convex problems, min F - lambda G. Unlike an eigenvector, these take any convex constraint. With the defaults the
 * result is close to that of a random walker with priors.
 *
 * The SeedImage may have any number of labels, whose values the output keeps. The lowest is the object, to which the
 * PriorImage, the volume range, the linear and convex constraints and the RelaxedImage refer. A piece of the mask
 * without seeds takes the highest, unless a PriorImage decides. Without any seeds the output is 1 to NumberOfClasses.
 *
 * The filter keeps its graph, and uses it again while the image, the mask and the weights' options stay the same.
 *
 * The summary's history has a row for each convex problem, with the columns "label", "lambda" and
 * "solver-iterations". The figures are "lambda" and "convexity-bound" (one for each label solved), "ncut" (of the
 * result, on the image's graph), "solver-iterations", "graph-reused" and "graph-seconds".
 *
 * After B. Ghanem and N. Ahuja, "Dinkelbach NCUT: An Efficient Framework for Solving Normalized Cuts Problems with
 * Priors and Convex Constraints", International Journal of Computer Vision, 2010.
 *
 * \sa DinkelbachNormalizedCutOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT DinkelbachNormalizedCutImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, DinkelbachNormalizedCutOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DinkelbachNormalizedCutImageFilter);

  using Self = DinkelbachNormalizedCutImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, DinkelbachNormalizedCutOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using RealImageType = typename Superclass::RealImageType;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "DinkelbachNormalizedCutImageFilter";
  }

  itkSegmentationSeedPointsMacro();
  itkSegmentationScribblesMacro();
  itkSegmentationVolumeRangeMacro();
  /** Work only within it. Without background seeds, its sides stand in for them. */
  itkSegmentationBoxMacro(box);

  /** The object's probability, such as a network's output. */
  itkSegmentationPriorMacro();
  /** Voxels that share a non-zero value end in the same region. */
  itkSegmentationInputMacro(GroupImage);
  /** The object's relaxed solution: about 1 inside it, and 0 elsewhere. */
  itkSegmentationOutputMacro(RelaxedImage, RealImageType);

  void
  AddLinearConstraint(const NormalizedCutLinearConstraint & constraint)
  {
    this->m_Options.linearConstraints.push_back(constraint);
    this->Modified();
  }
  void
  ClearLinearConstraints()
  {
    this->m_Options.linearConstraints.clear();
    this->Modified();
  }
  void
  AddConvexConstraint(std::shared_ptr<const NormalizedCutConvexConstraint> constraint)
  {
    this->m_Options.convexConstraints.push_back(std::move(constraint));
    this->Modified();
  }
  void
  ClearConvexConstraints()
  {
    this->Assign(this->m_Options.convexConstraints, {});
  }

  /** The number of regions. */
  itkSegmentationAutoOptionMacro(NumberOfClasses, unsigned int, classes);
  /** Keep the relaxed solution within 0 to 1. */
  itkSegmentationOptionMacro(BoxConstraint, bool, boxConstraint);
  itkBooleanMacro(BoxConstraint);
  /** Keep the relaxed solution within a ball around 1/2. */
  itkSegmentationOptionMacro(BallConstraint, bool, ballConstraint);
  itkBooleanMacro(BallConstraint);
  /** The largest root mean square of the relaxed solution's distance from 1/2. */
  itkSegmentationOptionMacro(BallRadius, double, ballRadius);
  /** Where the prior comes from. Automatic is the map if given, else a mixture with seeds and intensity without. */
  itkSegmentationAutoOptionMacro(PriorModel, NormalizedCutPrior, priorModel);
  /** Of the prior against the image's edges. */
  itkSegmentationAutoOptionMacro(PriorWeight, double, priorWeight);
  /** Each terminal's mass over the graph's; less favours regions of equal size. */
  itkSegmentationAutoOptionMacro(TerminalWeight, double, terminalWeight);
  /** Join face neighbours, or all within a radius by intervening contours. */
  itkSegmentationAutoOptionMacro(Weights, NormalizedCutWeights, weights);
  /** How fast a face's weight falls with the difference across it. */
  itkSegmentationOptionMacro(Contrast, double, contrast);
  /** The reach of contour weights. */
  itkSegmentationAutoOptionMacro(ContourRadius, double, contourRadius);
  /** Paper fixes the balance beforehand, as published. */
  itkSegmentationAutoOptionMacro(Formulation, NormalizedCutFormulation, formulation);
  /** Where to cut the relaxed solution in two. */
  itkSegmentationAutoOptionMacro(Threshold, NormalizedCutThreshold, threshold);
  /** Give away pieces that hold no seed of their label. */
  itkSegmentationAutoSwitchMacro(Connected, connected, this->HasSeedsAlone());
  /** Solve a large image on a coarser grid, and then only near the boundary. */
  itkSegmentationAutoSwitchMacro(CoarseToFine, coarseToFine, this->SuitsCoarseLevels());
  /** Start from the last update's answer. */
  itkSegmentationOptionMacro(WarmStart, bool, warmStart);
  itkBooleanMacro(WarmStart);
  /** The most Dinkelbach steps for a label, and iterations of each linear solve. */
  itkSegmentationOptionMacro(MaximumIterations, unsigned int, maximumIterations);
  /** Stop when lambda falls by less than this share. */
  itkSegmentationAutoOptionMacro(Tolerance, double, tolerance);
  /** The error allowed in the relaxed solution and in each constraint. */
  itkSegmentationOptionMacro(SolverTolerance, double, solverTolerance);

  /** Frees the memory that is kept for the next update. */
  void
  ReleaseGraph()
  {
    m_Cache.reset();
  }

protected:
  DinkelbachNormalizedCutImageFilter() = default;
  ~DinkelbachNormalizedCutImageFilter() override = default;

  void
  Segment(const varseg::Job & job, DinkelbachNormalizedCutOptions & options) override
  {
    varseg::SegmentByNormalizedCut(job, options, m_Cache);
  }

private:
  bool
  HasSeedsAlone() const
  {
    const DinkelbachNormalizedCutOptions & options = this->m_Options;
    return (this->GetSeedImage() || !options.seeds.object.empty()) && !options.paper && !this->GetPriorImage() &&
           !this->GetGroupImage() && options.linearConstraints.empty() && options.convexConstraints.empty();
  }
  bool
  SuitsCoarseLevels() const
  {
    const DinkelbachNormalizedCutOptions & options = this->m_Options;
    const bool                             hasObject =
      this->GetSeedImage() || !options.seeds.object.empty() || (this->GetPriorImage() && options.classes.GetOr(2) == 2);
    return hasObject && !options.paper && !options.ballConstraint && options.convexConstraints.empty() &&
           !options.warmStart && options.weights.Get() == NormalizedCutWeights::Faces &&
           options.formulation.Get() == NormalizedCutFormulation::Collapsed;
  }

  std::shared_ptr<varseg::NormalizedCutCache> m_Cache;
};
} // namespace itk

#endif
