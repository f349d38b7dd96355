// SPDX-License-Identifier: Apache-2.0
#include "itkSpatiallyVaryingMixtureImageFilter.h"
#include "parameters/MethodBuilder.h"

namespace varseg
{
Method
DescribeMixture()
{
  using Options = itk::SpatiallyVaryingMixtureOptions;
  MethodBuilder<Options> method(
    "mixture", "SpatiallyVaryingMixture", "Tissue labels and probabilities from a mask and a number of classes.");
  method.Add(&Options::classes,
             { "classes", "Classes", "How many classes to find. auto: one for each prior, or else 3." });
  method.Add(&Options::biasDegree,
             { "bias-degree",
               "Bias field's degree",
               "Estimate a multiplicative polynomial field; 2 suits MRI, and 0 is none." });
  method.Add(
    &Options::smoothing,
    { "smoothing", "Smoothing", "The pull of the neighbours; 1 suits a 1 mm T1 scan. auto: follows the noise." });
  method.AddInputList(
    "ChannelImage", Role::Values, { "channel", "Further channels", "Another scan of the same subject, such as a T2." });
  method.AddInputList("PriorImage",
                      Role::Values,
                      { "prior", "Atlas priors", "One class's probability map. Their order is that of the labels." });
  method.AddInput("InitialImage",
                  Role::Labels,
                  { "initial", "Initial labels", "Labels to start from: 1 up to the classes, and 0 where unknown." });
  method.AddOutput("ProbabilityImage",
                   { "probabilities", "Probabilities", "Each class's probability; the largest gives the label." },
                   Channels::Several);
  method.AddOutput("PartialVolumeImage",
                   { "partial-volumes",
                     "Partial volumes",
                     "The share of each voxel that each class fills. The volumes summed from them are reported too." },
                   Channels::Several);
  method.AddOutput(
    "BiasFieldImage", { "bias-field", "Bias field", "The field of each channel, with mean 1." }, Channels::AsInput);
  method.AddOutput(
    "CorrectedImage", { "corrected", "Corrected image", "The channels divided by the bias field." }, Channels::AsInput);

  method.BeginAdvanced();
  method.AddOutput("LineProcessImage",
                   { "line-process", "Line process", "The edge-preserving prior's weights: near 0 on a boundary." });
  method.Add(
    &Options::priorWeight,
    { "prior-weight", "Prior weight", "The power of the atlas priors; at 0 they give only the start and the order." });
  method.Add(&Options::outlierFraction,
             { "outlier-fraction",
               "Outlier fraction",
               "The largest share of very bright or very dark voxels to keep out of the fit. auto: 0.02." });
  method.Add(&Options::covariance,
             { "covariance", "Covariance", "One matrix for all classes, or one for each. auto: shared." },
             { "shared", "full" });
  method.Add(&Options::labelSource,
             { "label-source", "Labels from", "Which probabilities give the labels. auto: proportions." },
             { "proportions", "posteriors" });
  method.Add(&Options::spatialPrior,
             { "spatial-prior", "Spatial prior", "How neighbours' proportions may differ. auto: single." },
             { "single", "class-adaptive", "edge-preserving" });
  method.Add(
    &Options::estimateSmoothing,
    { "estimate-smoothing",
      "Estimate the smoothing",
      "Fit the spatial prior too. auto: on for the other priors than single, unless the smoothing is given." });
  method.Add(&Options::scan,
             { "scan", "Scan", "The order of the updates. auto: checkerboard." },
             { "checkerboard", "raster", "grid" });
  method.Add(&Options::blockTest,
             { "block-test", "Block test", "Which terms a cube of the grid scan has to improve. auto: boundary." },
             { "none", "boundary", "full", "auto" });
  method.Add(&Options::siteSolver,
             { "site-solver",
               "Site solver",
               "How proportions are kept on the simplex. auto: exact, or weighted in heavy noise." },
             { "exact", "weighted", "euclidean" });
  method.Add(
    &Options::smoothStart,
    { "smooth-start", "Smooth start", "Start from the clusters of the blurred image. auto: on in heavy noise." });
  method.Add(&Options::tolerance,
             { "tolerance",
               "Tolerance",
               "Stop when an iteration moves less than this share of the proportions. auto: 0.001, or 0.0003 with a "
               "bias field." });
  method.Add(&Options::maximumIterations, { "max-iterations", "Most iterations", "Stop after this many. auto: 300." });
  return method.Build(SegmentByMixture, { "mask", "classes", "bias-degree" });
}
} // namespace varseg
