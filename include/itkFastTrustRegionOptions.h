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
#ifndef itkFastTrustRegionOptions_h
#define itkFastTrustRegionOptions_h

#include "itkVariationalSegmentationTypes.h"

#include <cstddef>
#include <memory>

namespace itk
{
/** \class FastTrustRegionEnums
 * \brief The choices of FastTrustRegionImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class FastTrustRegionEnums
{
public:
  enum class Optimizer : std::uint8_t
  {
    /** Brackets the trust weight between a rejected step and one that moves nothing. */
    Bracket,
    /** The paper's Algorithm 2, with the exact largest trust weight that still moves. */
    Paper,
    /** The smallest possible step, again and again. */
    GradientDescent,
    /** The best of all steps that any trust weight gives. */
    LineSearch
  };

  enum class HistogramDistance : std::uint8_t
  {
    None,
    KullbackLeibler,
    Bhattacharyya
  };
};

using TrustRegionOptimizer = FastTrustRegionEnums::Optimizer;
using HistogramDistance = FastTrustRegionEnums::HistogramDistance;

/** \class RegionalTerm
 * \brief A term of your own for the energy of FastTrustRegionImageFilter.
 *
 * Voxels are rising offsets into the input image's buffer; Image::ComputeIndex turns one into an index. The built-in
 * terms are of the order of 1. Both functions are called from the thread that runs Update().
 *
 * \ingroup VariationalSegmentation */
class RegionalTerm
{
public:
  using Voxels = std::vector<std::ptrdiff_t>;

  virtual ~RegionalTerm() = default;

  virtual double
  Value(const Voxels & object) const = 0;

  /** For each of `voxels`, about how much higher the value is with that voxel in the object than without. */
  virtual std::vector<double>
  Gradient(const Voxels & object, const Voxels & voxels) const = 0;
};

/** The options of FastTrustRegionImageFilter. docs/trust-region.md gives the energy and each automatic value. */
struct FastTrustRegionOptions : SegmentationOptions
{
  SegmentationSeedPoints seeds;
  SegmentationStart      start;

  /** Equal ends make a target volume. */
  SegmentationVolumeRange volumeRange;
  /** Match the start's moments, up to `momentOrder` and without its volume. */
  bool                                             keepShape{ false };
  unsigned int                                     momentOrder{ 2 };
  HistogramDistance                                matchHistogram{ HistogramDistance::None };
  std::vector<std::shared_ptr<const RegionalTerm>> regionalTerms;

  AutoValue<double> dataWeight;
  AutoValue<double> lengthWeight;
  AutoValue<double> volumeWeight;
  AutoValue<double> shapeWeight;
  AutoValue<double> histogramWeight;
  /** Scale the terms by the object's size. Otherwise they are raw sums over voxels. */
  AutoValue<bool> normalize;
  /** 4, 8 or 16 in 2-D; 6, 18 or 26 in 3-D; 2N or 2N^2 in N-D above that. */
  AutoValue<unsigned int> neighbors;
  /** The share of its cost that a boundary keeps on the strongest edge; 1 ignores contrast. */
  double contrastFloor{ 0.05 };
  /** Histogram bins for each channel. */
  AutoValue<unsigned int> bins;

  AutoValue<TrustRegionOptimizer> optimizer;
  /** The first trust weight, lambda. */
  AutoValue<double>       trustWeight;
  AutoValue<unsigned int> maximumCuts;
  /** One step changes only voxels within half the object's radius of its surface. */
  AutoValue<bool> band;
  /** One step adds no piece that is apart from the object. */
  AutoValue<bool> connected;
  AutoValue<bool> coarseToFine;
  /** Push until the volume is in its range; otherwise the range is a soft penalty. */
  AutoValue<bool> enforceVolume;
  /** Make the start a term of the energy, which holds the result near it where the image says little. */
  AutoValue<bool> restrain;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, FastTrustRegionEnums::Optimizer value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, FastTrustRegionEnums::HistogramDistance value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const FastTrustRegionOptions & options);
} // namespace itk

#endif
