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
#ifndef itkSobolevLevelSetOptions_h
#define itkSobolevLevelSetOptions_h

#include "itkVariationalSegmentationTypes.h"

namespace itk
{
/** \class SobolevLevelSetEnums
 * \brief The choices of SobolevLevelSetImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class SobolevLevelSetEnums
{
public:
  enum class Motion : std::uint8_t
  {
    /** The start is about right: only the image moves the front. */
    Refine,
    /** The start lies inside the object. */
    Grow,
    /** The start surrounds the object. */
    Shrink
  };

  enum class Gradient : std::uint8_t
  {
    /** The L2 gradient smoothed by the inverse of (I - Laplacian), which allows far longer steps. */
    Sobolev,
    L2
  };

  /** How (I - Laplacian) is inverted. */
  enum class Solver : std::uint8_t
  {
    /** Three steps, which come close enough. */
    Chebyshev,
    ConjugateGradient,
    /** Exact, for the full grid without a mask. Without FFTW, conjugate gradients stand in. */
    CosineTransform
  };
};

using LevelSetMotion = SobolevLevelSetEnums::Motion;
using LevelSetGradient = SobolevLevelSetEnums::Gradient;
using LevelSetSolver = SobolevLevelSetEnums::Solver;

/** The options of SobolevLevelSetImageFilter. docs/level-set.md gives the energy and each automatic value. */
struct SobolevLevelSetOptions : SegmentationOptions
{
  SegmentationSeedPoints seeds;
  SegmentationStart      start;

  /** Automatic is to refine an initial image, or else to shrink a box, or else to grow seeds. */
  AutoValue<LevelSetMotion> motion;
  /** The front stops before it grows past this physical volume. Automatic is that of the mask or image. */
  AutoValue<double> maximumVolume;
  /** The physical distance that a refined front moves freely. Farther from its start, the region term pulls it back. */
  AutoValue<double> reach;

  /** The physical deviation of the Gaussian that precedes the image's gradient. */
  AutoValue<double> edgeSigma;
  /** K: the gradient, in intensity for each unit of length, or the EdgeImage's value, that halves the speed. */
  AutoValue<double> edgeScale;
  /** Of the intensities inside and outside the front. */
  AutoValue<double> regionWeight;
  /** Lambda, of the front's length as the edges measure it. */
  double lengthWeight{ 5.0 };
  /** The share of the length term's smoothing that is kept, from 0 to 1. Its pull towards edges is always whole. */
  AutoValue<double> smoothing;
  /** Nu, of the enclosed area: negative grows and positive shrinks. Automatic follows the motion. */
  AutoValue<double> areaWeight;
  /** Mu, which keeps the level-set function's slope near 1. */
  double distanceWeight{ 0.04 };

  LevelSetGradient gradient{ LevelSetGradient::Sobolev };
  /** Update the whole working box, not only a narrow band around the front. */
  bool                      fullGrid{ false };
  AutoValue<LevelSetSolver> solver;
  /** An unstable one is refused. */
  AutoValue<double> timeStep;
  /** Stop when the voxels that lately changed side for the first time are at most this share of the front's. */
  double                  tolerance{ 0.02 };
  AutoValue<unsigned int> maximumIterations;
  /** Make the start a term of the energy, which holds the result near it where the image says little. */
  AutoValue<bool> restrain;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SobolevLevelSetEnums::Motion value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SobolevLevelSetEnums::Gradient value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, SobolevLevelSetEnums::Solver value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const SobolevLevelSetOptions & options);
} // namespace itk

#endif
