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
#ifndef itkSpatiallyVaryingMixtureOptions_h
#define itkSpatiallyVaryingMixtureOptions_h

#include "itkVariationalSegmentationTypes.h"

namespace itk
{
/** \class SpatiallyVaryingMixtureEnums
 * \brief The choices of SpatiallyVaryingMixtureImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class SpatiallyVaryingMixtureEnums
{
public:
  /** The distribution of the difference between two neighbours' proportions. */
  enum class SpatialPrior : std::uint8_t
  {
    /** One Gaussian for all classes. */
    Single,
    /** A Gaussian for each class and axis. */
    ClassAdaptive,
    /** A Student-t for each class and axis, whose hidden weights are the line process. */
    EdgePreserving
  };

  /** The order in which the proportions are updated. */
  enum class Scan : std::uint8_t
  {
    /** The two colours of a chequerboard in turn, on all threads. */
    Checkerboard,
    /** Voxel after voxel, on one thread. */
    Raster,
    /** Ever smaller cubes, each as a whole, down to single voxels. */
    Grid
  };

  /** What a cube of the grid scan has to beat to be given common proportions. */
  enum class BlockTest : std::uint8_t
  {
    /** Nothing, as in the paper's Algorithm 1. The objective may fall. */
    None,
    /** Its data term and the edges that leave it. */
    Boundary,
    /** Those and the edges inside it. */
    Full,
    /** None for the paper, and else Boundary. */
    Auto
  };

  /** How one site's proportions are brought onto the simplex. */
  enum class SiteSolver : std::uint8_t
  {
    /** The constrained optimum, with which the objective never falls. */
    Exact,
    WeightedProjection,
    EuclideanProjection
  };

  enum class Covariance : std::uint8_t
  {
    /** One matrix for all classes. */
    Shared,
    /** One for each class. */
    Full
  };

  /** The probabilities whose largest gives a voxel's label. */
  enum class LabelSource : std::uint8_t
  {
    Proportions,
    Posteriors
  };
};

using MixtureSpatialPrior = SpatiallyVaryingMixtureEnums::SpatialPrior;
using MixtureScan = SpatiallyVaryingMixtureEnums::Scan;
using MixtureBlockTest = SpatiallyVaryingMixtureEnums::BlockTest;
using MixtureSiteSolver = SpatiallyVaryingMixtureEnums::SiteSolver;
using MixtureCovariance = SpatiallyVaryingMixtureEnums::Covariance;
using MixtureLabelSource = SpatiallyVaryingMixtureEnums::LabelSource;

/** The options of SpatiallyVaryingMixtureImageFilter. docs/mixture.md gives the model and each automatic value. */
struct SpatiallyVaryingMixtureOptions : SegmentationOptions
{
  /** Automatic is the number of prior images, or else 3. */
  AutoValue<unsigned int> classes;
  /** The pull of the neighbours. Automatic follows the measured noise; 1 suits a 1 mm T1 scan. */
  AutoValue<double> smoothing;
  /** The total degree of the multiplicative field's polynomial; 0 estimates none. */
  unsigned int biasDegree{ 0 };
  /** The power to which the prior images are raised; at 0 they only give the start and the order. */
  double priorWeight{ 1.0 };
  /** The largest share of the voxels, at each end of a channel's range, that may be set aside as outliers. */
  AutoValue<double> outlierFraction;

  AutoValue<MixtureCovariance>   covariance;
  AutoValue<MixtureLabelSource>  labelSource;
  AutoValue<MixtureSpatialPrior> spatialPrior;
  /** Fit the spatial prior's parameters too, starting from `smoothing`. */
  AutoValue<bool>              estimateSmoothing;
  AutoValue<MixtureScan>       scan;
  MixtureBlockTest             blockTest{ MixtureBlockTest::Auto };
  AutoValue<MixtureSiteSolver> siteSolver;
  /** Start from the clusters of the blurred image, as heavy noise needs. */
  AutoValue<bool> smoothStart;

  /** Stop when an iteration moves less than this share of the proportions. */
  AutoValue<double>       tolerance;
  AutoValue<unsigned int> maximumIterations;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::SpatialPrior value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::Scan value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::BlockTest value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::SiteSolver value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::Covariance value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::LabelSource value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const SpatiallyVaryingMixtureOptions & options);
} // namespace itk

#endif
