// SPDX-License-Identifier: Apache-2.0
#include "itkSobolevLevelSetImageFilter.h"
#include "parameters/MethodBuilder.h"

namespace varseg
{
Method
DescribeLevelSet()
{
  using Options = itk::SobolevLevelSetOptions;
  MethodBuilder<Options> method(
    "level-set", "SobolevLevelSet", "A smooth outline on the edges, from a rough mask, a seed or a box.");
  method.AddStart();
  method.AddSeedPoints();
  method.Add(&Options::motion,
             { "motion", "Motion", "Which way the front is pushed. auto: refine a mask, grow seeds, shrink a box." },
             { "refine", "grow", "shrink" });
  method.AddVolume(&Options::maximumVolume,
                   { "max-volume", "Largest volume", "Stop before growing past this, as in 40ml. auto: no limit." });
  method.Add(
    &Options::reach,
    { "reach", "Reach (mm)", "How far a refined front moves freely. auto: it follows how rough the start is." });
  method.Add(&Options::smoothing,
             { "smoothing", "Smoothing", "From 0 to 1; more rounds off corners and thin parts. auto: 0.25." });
  method.AddOutput("SignedDistanceImage",
                   { "signed-distance", "Signed distance", "The distance to the outline in mm, negative inside." });

  method.BeginAdvanced();
  method.AddOutput("LevelSetImage", { "level-set", "Level-set function", "The function whose zero is the outline." });
  method.AddInput("EdgeImage",
                  Role::Values,
                  { "edges", "Edge image", "Your own edge strength, high on edges, in place of the gradient." });
  method.Add(&Options::edgeSigma,
             { "edge-sigma",
               "Edge blur (mm)",
               "The Gaussian's deviation before the gradient is taken. auto: 1.5 of the smallest spacing." });
  method.Add(&Options::edgeScale,
             { "edge-scale",
               "Edge scale",
               "The gradient, in intensity per mm, that halves the speed. auto: from the edges near the start." });
  method.Add(&Options::regionWeight,
             { "region-weight",
               "Region weight",
               "Of the intensities inside and outside the front; 0 uses edges alone. auto: 1, or 0.5 to refine." });
  method.Add(&Options::lengthWeight,
             { "length-weight", "Length weight", "Of the front's length, which pulls it onto edges." });
  method.Add(&Options::areaWeight,
             { "area-weight", "Area weight", "Negative grows and positive shrinks. auto: follows the motion." });
  method.Add(&Options::distanceWeight,
             { "distance-weight", "Distance weight", "Of the term that keeps the function's slope near 1." });
  method.Add(&Options::gradient, { "gradient", "Gradient", "The kind of steepest descent." }, { "sobolev", "l2" });
  method.Add(&Options::fullGrid, { "full-grid", "Full grid", "Update every voxel, not only a band around the front." });
  method.Add(
    &Options::solver,
    { "solver", "Solver", "For the Sobolev gradient. auto: chebyshev on the band, cosine-transform on the full grid." },
    { "chebyshev", "conjugate-gradient", "cosine-transform" });
  method.Add(&Options::timeStep, { "time-step", "Time step", "auto: 25, or less where that would be unstable." });
  method.Add(
    &Options::tolerance,
    { "tolerance", "Tolerance", "Stop when the voxels that lately changed side are at most this share of the front." });
  method.Add(&Options::maximumIterations,
             { "max-iterations", "Most iterations", "Stop after this many. auto: 2000, and more for shorter steps." });
  method.Add(&Options::restrain,
             { "restrain",
               "Restrain",
               "Make the initial mask a term, which holds the result near it. auto: on to refine, unless the "
               "reach or edges are given." });
  return method.Build(SegmentByLevelSet, { "initial", "seed", "box", "motion" });
}
} // namespace varseg
