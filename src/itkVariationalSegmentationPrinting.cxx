// SPDX-License-Identifier: Apache-2.0
// operator<< for the options and their enumerations.

#include "itkDinkelbachNormalizedCutOptions.h"
#include "itkFastTrustRegionOptions.h"
#include "itkInteractiveSegmentationOptions.h"
#include "itkSobolevLevelSetOptions.h"
#include "itkSpatiallyVaryingMixtureOptions.h"

#include <ostream>

namespace itk
{
namespace
{
template <typename Enumeration>
std::ostream &
PrintName(std::ostream & os, Enumeration value, std::initializer_list<const char *> names)
{
  const auto place = static_cast<std::size_t>(value);
  return os << (place < names.size() ? names.begin()[place] : "Automatic");
}

template <typename T>
void
PrintValue(std::ostream & os, const T & value)
{
  os << value;
}

void
PrintValue(std::ostream & os, bool value)
{
  os << (value ? "On" : "Off");
}

void
PrintValue(std::ostream & os, const SegmentationVolumeRange & range)
{
  os << range.minimum << " to " << range.maximum;
}

template <typename T>
void
PrintValue(std::ostream & os, const AutoValue<T> & value)
{
  value.IsGiven() ? PrintValue(os, value.Get()) : PrintValue(os, "Automatic");
}

template <typename T>
void
PrintValue(std::ostream & os, const std::vector<T> & values)
{
  os << '[';
  for (const T & value : values)
  {
    PrintValue(os << (&value == values.data() ? "" : ", "), value);
  }
  os << ']';
}

template <typename T>
void
PrintLine(std::ostream & os, const char * name, const T & value)
{
  PrintValue(os << name << ": ", value);
  os << '\n';
}

void
PrintShared(std::ostream & os, const SegmentationOptions & options)
{
  PrintLine(os, "Paper", options.paper);
  PrintLine(os, "MaskLabels", options.maskLabels);
}

void
PrintSeeds(std::ostream & os, const SegmentationSeedPoints & seeds)
{
  PrintLine(os, "SeedPoints", seeds.object);
  PrintLine(os, "BackgroundSeedPoints", seeds.background);
  PrintLine(os, "SeedRadius", seeds.radius);
}
} // namespace

std::ostream &
operator<<(std::ostream & os, SegmentationStopReason reason)
{
  return os << ToString(reason);
}

std::ostream &
operator<<(std::ostream & os, FastTrustRegionEnums::Optimizer value)
{
  return PrintName(os, value, { "Bracket", "Paper", "GradientDescent", "LineSearch" });
}

std::ostream &
operator<<(std::ostream & os, FastTrustRegionEnums::HistogramDistance value)
{
  return PrintName(os, value, { "None", "KullbackLeibler", "Bhattacharyya" });
}

std::ostream &
operator<<(std::ostream & os, const FastTrustRegionOptions & options)
{
  PrintShared(os, options);
  PrintSeeds(os, options.seeds);
  PrintLine(os, "InitialLabels", options.start.labels);
  PrintLine(os, "Box", options.start.box);
  PrintLine(os, "VolumeRange", options.volumeRange);
  PrintLine(os, "KeepShape", options.keepShape);
  PrintLine(os, "MomentOrder", options.momentOrder);
  PrintLine(os, "MatchHistogram", options.matchHistogram);
  PrintLine(os, "RegionalTerms", options.regionalTerms.size());
  PrintLine(os, "DataWeight", options.dataWeight);
  PrintLine(os, "LengthWeight", options.lengthWeight);
  PrintLine(os, "VolumeWeight", options.volumeWeight);
  PrintLine(os, "ShapeWeight", options.shapeWeight);
  PrintLine(os, "HistogramWeight", options.histogramWeight);
  PrintLine(os, "Normalize", options.normalize);
  PrintLine(os, "Neighbors", options.neighbors);
  PrintLine(os, "ContrastFloor", options.contrastFloor);
  PrintLine(os, "Bins", options.bins);
  PrintLine(os, "Optimizer", options.optimizer);
  PrintLine(os, "TrustWeight", options.trustWeight);
  PrintLine(os, "MaximumCuts", options.maximumCuts);
  PrintLine(os, "Band", options.band);
  PrintLine(os, "Connected", options.connected);
  PrintLine(os, "CoarseToFine", options.coarseToFine);
  PrintLine(os, "EnforceVolume", options.enforceVolume);
  PrintLine(os, "Restrain", options.restrain);
  return os;
}

std::ostream &
operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Prior value)
{
  return PrintName(os, value, { "Uniform", "NearestNeighbor", "Mixture", "Image", "Intensity" });
}

std::ostream &
operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Weights value)
{
  return PrintName(os, value, { "Faces", "Contours" });
}

std::ostream &
operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Formulation value)
{
  return PrintName(os, value, { "Collapsed", "Paper" });
}

std::ostream &
operator<<(std::ostream & os, DinkelbachNormalizedCutEnums::Threshold value)
{
  return PrintName(os, value, { "Half", "TwoMeans", "BestCut" });
}

std::ostream &
operator<<(std::ostream & os, const DinkelbachNormalizedCutOptions & options)
{
  PrintShared(os, options);
  PrintSeeds(os, options.seeds);
  PrintLine(os, "NumberOfClasses", options.classes);
  PrintLine(os, "VolumeRange", options.volumeRange);
  PrintLine(os, "BoxConstraint", options.boxConstraint);
  PrintLine(os, "BallConstraint", options.ballConstraint);
  PrintLine(os, "BallRadius", options.ballRadius);
  PrintLine(os, "LinearConstraints", options.linearConstraints.size());
  PrintLine(os, "ConvexConstraints", options.convexConstraints.size());
  PrintLine(os, "PriorModel", options.priorModel);
  PrintLine(os, "PriorWeight", options.priorWeight);
  PrintLine(os, "TerminalWeight", options.terminalWeight);
  PrintLine(os, "Weights", options.weights);
  PrintLine(os, "Contrast", options.contrast);
  PrintLine(os, "ContourRadius", options.contourRadius);
  PrintLine(os, "Formulation", options.formulation);
  PrintLine(os, "Threshold", options.threshold);
  PrintLine(os, "Connected", options.connected);
  PrintLine(os, "WarmStart", options.warmStart);
  PrintLine(os, "MaximumIterations", options.maximumIterations);
  PrintLine(os, "Tolerance", options.tolerance);
  PrintLine(os, "SolverTolerance", options.solverTolerance);
  PrintLine(os, "Box", options.box);
  PrintLine(os, "CoarseToFine", options.coarseToFine);
  return os;
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::SpatialPrior value)
{
  return PrintName(os, value, { "Single", "ClassAdaptive", "EdgePreserving" });
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::Scan value)
{
  return PrintName(os, value, { "Checkerboard", "Raster", "Grid" });
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::BlockTest value)
{
  return PrintName(os, value, { "None", "Boundary", "Full", "Auto" });
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::SiteSolver value)
{
  return PrintName(os, value, { "Exact", "WeightedProjection", "EuclideanProjection" });
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::Covariance value)
{
  return PrintName(os, value, { "Shared", "Full" });
}

std::ostream &
operator<<(std::ostream & os, SpatiallyVaryingMixtureEnums::LabelSource value)
{
  return PrintName(os, value, { "Proportions", "Posteriors" });
}

std::ostream &
operator<<(std::ostream & os, const SpatiallyVaryingMixtureOptions & options)
{
  PrintShared(os, options);
  PrintLine(os, "NumberOfClasses", options.classes);
  PrintLine(os, "Smoothing", options.smoothing);
  PrintLine(os, "BiasDegree", options.biasDegree);
  PrintLine(os, "PriorWeight", options.priorWeight);
  PrintLine(os, "OutlierFraction", options.outlierFraction);
  PrintLine(os, "Covariance", options.covariance);
  PrintLine(os, "LabelSource", options.labelSource);
  PrintLine(os, "SpatialPrior", options.spatialPrior);
  PrintLine(os, "EstimateSmoothing", options.estimateSmoothing);
  PrintLine(os, "Scan", options.scan);
  PrintLine(os, "BlockTest", options.blockTest);
  PrintLine(os, "SiteSolver", options.siteSolver);
  PrintLine(os, "SmoothStart", options.smoothStart);
  PrintLine(os, "Tolerance", options.tolerance);
  PrintLine(os, "MaximumIterations", options.maximumIterations);
  return os;
}

std::ostream &
operator<<(std::ostream & os, SobolevLevelSetEnums::Motion value)
{
  return PrintName(os, value, { "Refine", "Grow", "Shrink" });
}

std::ostream &
operator<<(std::ostream & os, SobolevLevelSetEnums::Gradient value)
{
  return PrintName(os, value, { "Sobolev", "L2" });
}

std::ostream &
operator<<(std::ostream & os, SobolevLevelSetEnums::Solver value)
{
  return PrintName(os, value, { "Chebyshev", "ConjugateGradient", "CosineTransform" });
}

std::ostream &
operator<<(std::ostream & os, const SobolevLevelSetOptions & options)
{
  PrintShared(os, options);
  PrintSeeds(os, options.seeds);
  PrintLine(os, "InitialLabels", options.start.labels);
  PrintLine(os, "Box", options.start.box);
  PrintLine(os, "Motion", options.motion);
  PrintLine(os, "MaximumVolume", options.maximumVolume);
  PrintLine(os, "Reach", options.reach);
  PrintLine(os, "Restrain", options.restrain);
  PrintLine(os, "EdgeSigma", options.edgeSigma);
  PrintLine(os, "EdgeScale", options.edgeScale);
  PrintLine(os, "RegionWeight", options.regionWeight);
  PrintLine(os, "LengthWeight", options.lengthWeight);
  PrintLine(os, "Smoothing", options.smoothing);
  PrintLine(os, "AreaWeight", options.areaWeight);
  PrintLine(os, "DistanceWeight", options.distanceWeight);
  PrintLine(os, "Gradient", options.gradient);
  PrintLine(os, "FullGrid", options.fullGrid);
  PrintLine(os, "Solver", options.solver);
  PrintLine(os, "TimeStep", options.timeStep);
  PrintLine(os, "Tolerance", options.tolerance);
  PrintLine(os, "MaximumIterations", options.maximumIterations);
  return os;
}

std::ostream &
operator<<(std::ostream & os, InteractiveSegmentationEnums::Proposal value)
{
  return PrintName(os, value, { "Network", "Rules" });
}

std::ostream &
operator<<(std::ostream & os, InteractiveSegmentationEnums::MarkKind value)
{
  return PrintName(os,
                   value,
                   { "Inside",
                     "Outside",
                     "Box",
                     "Diameter",
                     "Outline",
                     "Mask",
                     "VolumeRange",
                     "Lasso",
                     "Point",
                     "Delete",
                     "Merge",
                     "Split",
                     "Smooth",
                     "Lock",
                     "Unlock",
                     "IntensityRange" });
}

std::ostream &
operator<<(std::ostream & os, InteractiveSegmentationEnums::Overlap value)
{
  return PrintName(os, value, { "Keep", "Take" });
}

std::ostream &
operator<<(std::ostream & os, const InteractiveSegmentationOptions & options)
{
  PrintShared(os, options);
  PrintLine(os, "InitialLabels", options.start.labels);
  PrintLine(os, "Box", options.start.box);
  PrintLine(os, "Steps", options.steps.size());
  PrintLine(os, "Marks", options.marks.size());
  PrintLine(os, "Diameter", options.diameter);
  PrintLine(os, "VolumeRange", options.volumeRange);
  PrintLine(os, "Proposal", options.proposal);
  PrintLine(os, "Finish", options.finish);
  PrintLine(os, "BackgroundBox", options.backgroundBox);
  PrintLine(os, "Adds", options.adds);
  PrintLine(os, "Choice", options.choice);
  PrintLine(os, "ModelFileName", options.modelFileName);
  PrintLine(os, "SnapshotObjects", options.snapshot.objects.size());
  PrintLine(os, "Overlap", options.overlap);
  PrintLine(os, "Object", options.object);
  PrintLine(os, "ObjectPoints", options.objectPoints);
  PrintLine(os, "DeletedLabels", options.deletedLabels);
  PrintLine(os, "MergedLabels", options.mergedLabels);
  PrintLine(os, "SplitPoints", options.splitPoints);
  PrintLine(os, "Smoothing", options.smoothing);
  PrintLine(os, "LockPoints", options.lockPoints);
  PrintLine(os, "UnlockPoints", options.unlockPoints);
  PrintLine(os, "LockAxis", options.lockAxis);
  PrintLine(os, "LowestIntensity", options.lowestIntensity);
  PrintLine(os, "HighestIntensity", options.highestIntensity);
  PrintLine(os, "Follow", options.follow);
  PrintLine(os, "Frame", options.frame);
  return os;
}
} // namespace itk
