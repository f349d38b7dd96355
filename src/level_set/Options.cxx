// SPDX-License-Identifier: Apache-2.0
#include "level_set/Options.h"

#include "grid/Distance.h"
#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "level_set/CosineTransform.h"

namespace varseg::level_set
{
namespace
{
using itk::LevelSetMotion;
using itk::LevelSetSolver;

void
ResolveEnergy(const WorkingBox & box, Options & options)
{
  const double         spacing = box.GetLattice().SmallestSpacing();
  const LevelSetMotion unmasked = options.start.box.empty() ? LevelSetMotion::Grow : LevelSetMotion::Shrink;
  const LevelSetMotion motion = options.motion.Resolve(box.Has("InitialImage") ? LevelSetMotion::Refine : unmasked);
  const double         push = options.paper ? 1.5 : 1.0;
  const double         areaWeight = options.areaWeight.Resolve(
    motion == LevelSetMotion::Refine ? 0.0 : (motion == LevelSetMotion::Grow ? -push : push));
  RequireWithin("area weight", areaWeight, -1e3, 1e3);
  RequireWithin("length weight", options.lengthWeight, 0.0, 1e3);
  RequireWithin("distance weight", options.distanceWeight, 1e-6, 1e3);
  RequireWithin("region weight",
                options.regionWeight.Resolve(options.paper ? 0.0 : (motion == LevelSetMotion::Refine ? 0.5 : 1.0)),
                0.0,
                1e3);
  options.restrain.Resolve(motion == LevelSetMotion::Refine && !options.paper && !options.reach.IsGiven() &&
                           !box.Has("EdgeImage"));
  RequireWithin("reach", options.reach.GetOr(0.0), 0.0, 1e6 * spacing);
  RequireWithin("smoothing", options.smoothing.Resolve(options.paper ? 1.0 : 0.25), 0.0, 1.0);
  RequireWithin("edge sigma", options.edgeSigma.Resolve(1.5 * spacing), 0.0, 100.0 * spacing);
  if (options.paper && !box.Has("EdgeImage"))
  {
    options.edgeScale.Resolve(1.0 / spacing);
  }
  RequirePositive("edge scale", options.edgeScale.GetOr(1.0));
}

void
ResolveSolver(const WorkingBox & box, Options & options)
{
  const bool isWhole = options.fullGrid && box.InsideCount() == box.GetLattice().count;
  if (options.solver == LevelSetSolver::CosineTransform && !isWhole)
  {
    Fail("The cosine transform needs the full grid, and a mask that is a box if any. Leave the solver on auto, or ask "
         "for the full grid.");
  }
  const bool isExact = options.paper || options.fullGrid;
  const auto solver =
    options.solver.Resolve(isWhole ? LevelSetSolver::CosineTransform
                                   : (isExact ? LevelSetSolver::ConjugateGradient : LevelSetSolver::Chebyshev));
  if (solver == LevelSetSolver::CosineTransform && !HasCosineTransform())
  {
    options.solver = LevelSetSolver::ConjugateGradient;
    box.GetJob().summary->notices.emplace_back("This build has no FFTW, so conjugate gradients solve the full grid.");
  }
}

void
ResolveTimeStep(const Lattice & lattice, Options & options)
{
  // The distance term is a diffusion, and explicit steps must not amplify its fastest mode.
  const bool   isSobolev = options.gradient == itk::LevelSetGradient::Sobolev;
  const double unstable = ((isSobolev ? 2.0 : 0.0) + 0.5 / LaplacianScale(lattice)) / options.distanceWeight;
  const double safe = isSobolev ? 1.0 / options.distanceWeight : 0.98 * unstable;
  const double timeStep = options.timeStep.Resolve(std::min(options.paper && !isSobolev ? 5.0 : usualTimeStep, safe));
  RequirePositive("time step", timeStep);
  if (timeStep >= unstable)
  {
    Fail("The time step ",
         timeStep,
         " is unstable for this gradient, distance weight and spacing. Give one below ",
         unstable,
         ", or leave it on auto.");
  }
  RequireNotNegative("tolerance", options.tolerance);
  RequirePositive("maximum number of iterations",
                  options.maximumIterations.Resolve(
                    static_cast<unsigned int>(2000 * std::clamp(usualTimeStep / timeStep, 1.0, 50.0))));
}

/** A tiny start would be smoothed away before it could grow, so it takes in its surroundings. */
void
WidenTinyStart(const WorkingBox & box, Mask & start)
{
  const Lattice & lattice = box.GetLattice();
  const double    radius = 3.0 * lattice.SmallestSpacing();
  const Box       bounds = varseg::BoundsOf(box.GetWorkers(), lattice, start.data());
  const Box       around = lattice.Grown(bounds, radius);
  const Lattice   part = lattice.Cropped(around);
  const Field     distance =
    SignedDistance(box.GetWorkers(), part, Crop(lattice, start.data(), around).data(), static_cast<float>(2 * radius));
  const double depth = -*std::min_element(distance.begin(), distance.end());
  if (depth >= radius)
  {
    return;
  }
  const double  margin = 1.001 * (radius + lattice.SmallestSpacing() - depth);
  const float * value = distance.data();
  lattice.ForVoxels(
    around, [&](std::ptrdiff_t offset, const Index &) { start[offset] = *value++ <= margin && box.IsInside(offset); });
  box.GetJob().summary->notices.push_back(
    Text("The start was too thin to survive, and was widened by ", std::round(margin * 100) / 100, "."));
}
} // namespace

void
Resolve(const WorkingBox & box, Options & options)
{
  ResolveEnergy(box, options);
  ResolveSolver(box, options);
  ResolveTimeStep(box.GetLattice(), options);
  RequirePositive("maximum volume",
                  options.maximumVolume.Resolve(static_cast<double>(box.InsideCount()) * box.VoxelVolume()));
}

Mask
ReadWholeStart(const WorkingBox & box, Options & options)
{
  if (!options.seeds.background.empty())
  {
    Fail("The level set takes no background seeds. Keep the front out of a place with the MaskImage.");
  }
  box.RequireBytesPerVoxel(3.0);
  Mask start = ReadStart(box, options.start);
  RequireNotNegative("seed radius", options.seeds.radius.Resolve(4.0 * box.GetLattice().SmallestSpacing()));
  if (!options.seeds.object.empty())
  {
    Mask seeds = ReadSeeds(box, options.seeds).numbers;
    std::transform(start.begin(), start.end(), seeds.begin(), seeds.begin(), std::bit_or<>());
    start = std::move(seeds);
  }
  if (start.empty())
  {
    Fail("There is no start. Give an InitialImage, a seed point or a box.");
  }
  const std::ptrdiff_t count = varseg::CountOf(start);
  if (count == 0)
  {
    Fail("The start is empty: no seed lies inside the mask. Move the seeds, or widen the mask.");
  }
  if (count == box.InsideCount())
  {
    Fail("The start is full: it covers the whole ",
         box.GetMask() ? "mask" : "image",
         ", so it has no outline. Leave some background around it.");
  }
  if (options.motion.Get() == LevelSetMotion::Grow && !options.paper)
  {
    WidenTinyStart(box, start);
  }
  if (const double volume = static_cast<double>(varseg::CountOf(start)) * box.VoxelVolume();
      volume > options.maximumVolume.Get() && options.motion.Get() == LevelSetMotion::Grow)
  {
    Fail("The start's volume, ",
         volume,
         ", is already above the maximum volume, ",
         options.maximumVolume.Get(),
         ". Check the units.");
  }
  return start;
}
} // namespace varseg::level_set
