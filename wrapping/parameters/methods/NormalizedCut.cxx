// SPDX-License-Identifier: Apache-2.0
#include "io/ConstraintFile.h"
#include "itkDinkelbachNormalizedCutImageFilter.h"
#include "parameters/MethodBuilder.h"

namespace varseg
{
Method
DescribeNormalizedCut()
{
  using Options = itk::DinkelbachNormalizedCutOptions;
  MethodBuilder<Options> method(
    "normalized-cut",
    "DinkelbachNormalizedCut",
    "Two or more regions from scribbles, a probability map or constraints, or from nothing.");
  method.AddSeedPoints();
  method.AddScribbles("Scribbles with two or more values, which the output keeps. The lowest is the object.");
  method.Add(
    &Options::box,
    { "box", "Box", "Work only between two opposite corners. Without background marks, its sides stand in for them." });
  method.AddInput("PriorImage", Role::Values, { "prior", "Probability map", "The object's probability." });
  method.Add(&Options::classes,
             { "classes", "Regions", "The number of regions. auto: that of the seeds' labels, or 2 without seeds." });
  method.Add(&Options::volumeRange,
             { "volume-range", "Volume", "The object's least and greatest volume, as in 12ml,16ml." });
  method.AddInput(
    "GroupImage", Role::Labels, { "groups", "Groups", "Voxels that share a non-zero value end in the same region." });
  method.AddOutput(
    "RelaxedImage",
    { "relaxed", "Relaxed solution", "The object's real-valued solution: about 1 inside it, and 0 elsewhere." });

  method.BeginAdvanced();
  method.AddFile([](Options & options, const std::string & path) { options.linearConstraints = ReadConstraints(path); },
                 { "constraints",
                   "Linear constraints",
                   "A JSON file of linear equalities and inequalities on the relaxed solution." });
  method.Add(&Options::boxConstraint,
             { "box-constraint", "Box constraint", "Keep the relaxed solution within 0 to 1." });
  method.Add(&Options::ballConstraint,
             { "ball-constraint", "Ball constraint", "Keep the relaxed solution within a ball around 1/2." });
  method.Add(
    &Options::ballRadius,
    { "ball-radius", "Ball's radius", "The largest root mean square of the relaxed solution's distance from 1/2." });
  method.Add(
    &Options::priorModel,
    { "prior-model", "Prior", "auto: the probability map if given, else mixture with seeds and intensity without." },
    { "uniform", "nearest-neighbor", "mixture", "image", "intensity" });
  method.Add(
    &Options::priorWeight,
    { "prior-weight", "Prior weight", "Of the prior against the image's edges. auto: more where seeds are dense." });
  method.Add(
    &Options::terminalWeight,
    { "terminal-weight",
      "Terminal weight",
      "Each terminal's mass over the graph's; less favours regions of equal size. auto: 10, or 1 without seeds." });
  method.Add(
    &Options::weights,
    { "weights", "Weights", "Join face neighbours, or all within a radius by intervening contours. auto: faces." },
    { "faces", "contours" });
  method.Add(&Options::contrast,
             { "contrast", "Contrast", "How fast a face's weight falls with the difference across it." });
  method.Add(&Options::contourRadius,
             { "contour-radius",
               "Contour radius (mm)",
               "The reach of contour weights. auto: 10 of the smallest spacing in 2-D, else 2." });
  method.Add(&Options::formulation,
             { "formulation", "Formulation", "paper fixes the balance beforehand, as published. auto: collapsed." },
             { "collapsed", "paper" });
  method.Add(&Options::threshold,
             { "threshold",
               "Threshold",
               "Where to cut the relaxed solution in two. auto: half, or two-means without seeds or a map." },
             { "half", "two-means", "best-cut" });
  method.Add(
    &Options::connected,
    { "connected",
      "Stay connected",
      "Give away pieces that hold no seed of their label. auto: on, unless a map, groups or constraints are given." });
  method.Add(&Options::coarseToFine,
             { "coarse-to-fine",
               "Coarse to fine",
               "Solve a large image on a coarser grid, and then only near the boundary. auto: on with seeds or "
               "a map." });
  method.Add(&Options::maximumIterations,
             { "max-iterations",
               "Most iterations",
               "The most Dinkelbach steps for a label, and iterations of each linear solve." });
  method.Add(&Options::tolerance,
             { "tolerance", "Tolerance", "Stop when lambda falls by less than this share. auto: 0.01." });
  method.Add(
    &Options::solverTolerance,
    { "solver-tolerance", "Solver tolerance", "The error allowed in the relaxed solution and in each constraint." });
  const auto segment = [](const Job & job, Options & options) {
    std::shared_ptr<NormalizedCutCache> forOneRun;
    SegmentByNormalizedCut(job, options, forOneRun);
  };
  Method built = method.Build(segment, { "seeds", "seed", "background-seed" });
  built.keepsSeedValues = true;
  return built;
}
} // namespace varseg
