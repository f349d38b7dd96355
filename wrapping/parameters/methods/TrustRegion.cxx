// SPDX-License-Identifier: Apache-2.0
#include "itkFastTrustRegionImageFilter.h"
#include "parameters/MethodBuilder.h"

namespace varseg
{
Method
DescribeTrustRegion()
{
  using Options = itk::FastTrustRegionOptions;
  MethodBuilder<Options> method("trust-region",
                                "FastTrustRegion",
                                "One object from a seed or rough shape, and a volume, shape or histogram to meet.");
  method.AddSeedPoints();
  method.AddScribbles("Hard seeds: the lowest non-zero value is the object, any other is background.");
  method.AddStart();
  method.Add(
    &Options::volumeRange,
    { "volume-range", "Volume", "The object's least and greatest volume, as in 12ml,16ml. Equal ends make a target." });
  method.Add(&Options::keepShape,
             { "keep-shape", "Keep the start's shape", "Match the start's centre and spread, whatever its volume." });
  method.Add(
    &Options::matchHistogram,
    { "match-histogram", "Match histograms", "Match the histograms of the object and background, by this distance." },
    { "none", "kl", "bhattacharyya" });
  method.AddInput(
    "HistogramMaskImage",
    Role::Region,
    { "histogram-from", "Histogram region", "Take the object's histogram from this region, not from the start." });
  method.AddInput(
    "PriorImage",
    Role::Values,
    { "prior", "Probability map", "The object's probability, as the data term and, failing any other, the start." });

  method.BeginAdvanced();
  method.Add(&Options::momentOrder,
             { "moment-order", "Moment order", "The highest order of the moments that the shape keeps, 1 to 6." });
  method.Add(&Options::dataWeight,
             { "data-weight",
               "Data weight",
               "Of the log-likelihood or probability map. auto: 1, or 0 when only histograms are matched." });
  method.Add(&Options::lengthWeight,
             { "length-weight",
               "Length weight",
               "Of the boundary's length; more is smoother. auto: 1, or 0.5 for a rough mask." });
  method.Add(&Options::volumeWeight,
             { "volume-weight", "Volume weight", "Of the squared distance from the volume range. auto: 30." });
  method.Add(&Options::shapeWeight, { "shape-weight", "Shape weight", "Of the moments. auto: 10." });
  method.Add(&Options::histogramWeight,
             { "histogram-weight", "Histogram weight", "Of the histograms' distance. auto: 10." });
  method.Add(&Options::normalize,
             { "normalize",
               "Normalise terms",
               "Scale the terms by the object's size; off uses the paper's raw sums. auto: on." });
  method.Add(
    &Options::neighbors,
    { "neighbors",
      "Neighbours",
      "4, 8 or 16 in 2-D; 6, 18 or 26 in 3-D; 8 or 32 in 4-D. auto: 8, 26, 32, or the fewest for a large volume." });
  method.Add(&Options::contrastFloor,
             { "contrast-floor",
               "Contrast floor",
               "The share of its cost that a boundary keeps on a strong edge; 1 ignores edges." });
  method.Add(&Options::bins, { "bins", "Bins", "Histogram bins for each channel. auto: 64 for grey, 16 for colour." });
  method.Add(&Options::optimizer,
             { "optimizer", "Optimiser", "How each step is chosen. auto: bracket." },
             { "bracket", "paper", "gradient-descent", "line-search" });
  method.Add(
    &Options::trustWeight,
    { "trust-weight", "First trust weight", "The first cost of moving far from the current object. auto: 10." });
  method.Add(
    &Options::maximumCuts,
    { "max-cuts", "Most cuts", "Stop after this many graph cuts. auto: 400, or 2000 for the other optimisers." });
  method.Add(&Options::band, { "band", "Band", "Let a step change only voxels near the surface. auto: on." });
  method.Add(
    &Options::connected,
    { "connected", "Stay connected", "Let no step add a separate piece. auto: on, unless histograms are matched." });
  method.Add(&Options::coarseToFine,
             { "coarse-to-fine", "Coarse to fine", "Solve a large object on a coarser grid first. auto: on." });
  method.Add(&Options::enforceVolume,
             { "enforce-volume",
               "Enforce the volume",
               "Push until the volume is in its range; off leaves it a soft penalty. auto: on." });
  method.Add(&Options::restrain,
             { "restrain",
               "Restrain",
               "Make the initial mask a term, which holds the result near it. auto: on, unless a prior or "
               "histogram guides it." });
  return method.Build(SegmentByTrustRegion, { "seed", "initial", "volume-range" });
}
} // namespace varseg
