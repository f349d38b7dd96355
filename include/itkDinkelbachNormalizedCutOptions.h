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
#ifndef itkDinkelbachNormalizedCutOptions_h
#define itkDinkelbachNormalizedCutOptions_h

#include "itkVariationalSegmentationTypes.h"

#include <cstddef>
#include <memory>

namespace itk
{
/** \class DinkelbachNormalizedCutEnums
 * \brief The choices of DinkelbachNormalizedCutImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class DinkelbachNormalizedCutEnums
{
public:
  /** Where each voxel's prior comes from. */
  enum class Prior : std::uint8_t
  {
    Uniform,
    /** The strongest edge to a seed of each label. */
    NearestNeighbor,
    /** What each label's seeds look like, and how near they are. */
    Mixture,
    /** The PriorImage. */
    Image,
    /** The darker of two clusters of intensity is the object. */
    Intensity
  };

  enum class Weights : std::uint8_t
  {
    /** Face neighbours, by the difference of their values. */
    Faces,
    /** All voxels within a radius, by the strongest contour between them. */
    Contours
  };

  enum class Formulation : std::uint8_t
  {
    /** Seeds keep their edges, and the balance b follows the solution. */
    Collapsed,
    /** The paper's Algorithm 2, which fixes b and K beforehand. */
    Paper
  };

  /** Where the relaxed solution is cut into two regions. */
  enum class Threshold : std::uint8_t
  {
    Half,
    TwoMeans,
    /** Wherever the normalized cut is least. */
    BestCut
  };
};

using NormalizedCutPrior = DinkelbachNormalizedCutEnums::Prior;
using NormalizedCutWeights = DinkelbachNormalizedCutEnums::Weights;
using NormalizedCutFormulation = DinkelbachNormalizedCutEnums::Formulation;
using NormalizedCutThreshold = DinkelbachNormalizedCutEnums::Threshold;

/** lower <= the sum of coefficient * x(index) <= upper, where x is the object's relaxed solution. */
struct NormalizedCutLinearConstraint
{
  struct Term
  {
    /** An ITK index of the input image. */
    std::vector<std::int64_t> index;
    double                    coefficient;
  };

  std::vector<Term> terms;
  /** Equal ends make an equality. */
  double lower{ -std::numeric_limits<double>::infinity() };
  double upper{ std::numeric_limits<double>::infinity() };
};

/** \class NormalizedCutConvexConstraint
 * \brief A constraint g(x) <= 0 of your own on the object's relaxed solution, with g convex and differentiable.
 * \ingroup VariationalSegmentation */
class NormalizedCutConvexConstraint
{
public:
  /** Rising offsets into the input image's buffer; Image::ComputeIndex turns one into an index. */
  using Voxels = std::vector<std::ptrdiff_t>;

  virtual ~NormalizedCutConvexConstraint() = default;

  /** Returns g(x) and fills in its gradient, which arrives as zeros. Both vectors have an entry for each of `voxels`,
   * which are all those inside the mask. It is called from the thread that runs Update(). */
  virtual double
  Evaluate(const Voxels & voxels, const std::vector<double> & x, std::vector<double> & gradient) const = 0;
};

/** The options of DinkelbachNormalizedCutImageFilter. docs/normalized-cut.md gives each automatic value. */
struct DinkelbachNormalizedCutOptions : SegmentationOptions
{
  SegmentationSeedPoints seeds;
  /** The number of regions: that of the seeds' labels, or 2 without seeds. */
  AutoValue<unsigned int> classes;

  /** The object's, in the final mask. */
  SegmentationVolumeRange volumeRange;
  /** Keep the relaxed solution within 0 to 1. */
  bool boxConstraint{ false };
  /** Keep the root mean square of x - 1/2 over the unseeded voxels within `ballRadius`. */
  bool                                                              ballConstraint{ false };
  double                                                            ballRadius{ 0.5 };
  std::vector<NormalizedCutLinearConstraint>                        linearConstraints;
  std::vector<std::shared_ptr<const NormalizedCutConvexConstraint>> convexConstraints;

  AutoValue<NormalizedCutPrior> priorModel;
  /** The weight of a voxel's prior edges over that of its image edges (gamma). */
  AutoValue<double> priorWeight;
  /** Each terminal's own mass (K) over that of the image's graph. */
  AutoValue<double>               terminalWeight;
  AutoValue<NormalizedCutWeights> weights;
  /** How fast a face's weight falls with the difference across it. */
  double contrast{ 3.0 };
  /** Physical. */
  AutoValue<double>                   contourRadius;
  AutoValue<NormalizedCutFormulation> formulation;
  AutoValue<NormalizedCutThreshold>   threshold;
  /** Give away the pieces of a label that hold none of its seeds. */
  AutoValue<bool> connected;

  /** Start from the last update's solution if the graph is the same. The result can differ within the tolerances. */
  bool warmStart{ false };
  /** The most Dinkelbach steps for a label, and the most iterations of each linear solve. */
  unsigned int maximumIterations{ 500 };
  /** Stop when lambda falls by less than this share of itself. */
  AutoValue<double> tolerance;
  /** The error allowed in the relaxed solution, as a root mean square, and in each constraint. */
  double solverTolerance{ 3e-4 };

  /** Work only within this box, which is given as in SegmentationStart. Without background seeds its sides stand in. */
  std::vector<double> box;
  /** Solve a large image on a coarser grid, and then at full resolution only near the boundary. */
  AutoValue<bool> coarseToFine;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Prior value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Weights value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Formulation value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Threshold value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const DinkelbachNormalizedCutOptions & options);
} // namespace itk

#endif
