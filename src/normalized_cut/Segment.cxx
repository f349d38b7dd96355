// SPDX-License-Identifier: Apache-2.0
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Outputs.h"
#include "normalized_cut/CoarseToFine.h"
#include "normalized_cut/Leaks.h"
#include "normalized_cut/Levels.h"
#include "normalized_cut/Rounding.h"
#include "normalized_cut/Weights.h"

#include <chrono>
#include <string_view>

namespace varseg
{
/** What one update leaves for the next. */
struct NormalizedCutCache
{
  /** Everything that the graph was made from. Going by content also catches a buffer that was edited in place. */
  std::vector<std::size_t> fingerprint;
  normalized_cut::Graph    graph;
  /** Made when the graph is first solved whole. */
  std::optional<normalized_cut::Hierarchy> hierarchy;
  std::optional<float>                     airCeiling;
  normalized_cut::Answers                  answers;
};

namespace normalized_cut
{
namespace
{
template <typename T>
void
AppendHashes(const Workers & workers, const T * values, std::ptrdiff_t count, std::vector<std::size_t> & hashes)
{
  const auto hash = [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    return std::hash<std::string_view>()({ reinterpret_cast<const char *>(values + begin), (end - begin) * sizeof(T) });
  };
  workers.Reduce(count, 4 * Workers::voxelsPerBlock, std::size_t{}, hash, [&](std::size_t &, std::size_t part) {
    hashes.push_back(part);
  });
}

std::vector<std::size_t>
Fingerprint(const Problem & problem, const std::vector<Field> & channels, const Air & air)
{
  const Lattice &     lattice = problem.box.GetLattice();
  const Options &     options = problem.options;
  std::vector<double> settings{
    static_cast<double>(options.weights.Get()), options.contrast, options.contourRadius.Get(), air ? 1.0 : 0.0
  };
  settings.insert(settings.end(), lattice.size.begin(), lattice.size.end());
  settings.insert(settings.end(), lattice.spacing.begin(), lattice.spacing.end());
  std::vector<std::size_t> hashes;
  AppendHashes(problem.workers, settings.data(), static_cast<std::ptrdiff_t>(settings.size()), hashes);
  AppendHashes(problem.workers, problem.box.GetMask(), problem.box.GetMask() ? lattice.count : 0, hashes);
  for (const Field & channel : channels)
  {
    AppendHashes(problem.workers, channel.data(), lattice.count, hashes);
  }
  return hashes;
}

void
PrepareGraph(const Problem &                       problem,
             const std::vector<Field> &            channels,
             Monitor &                             monitor,
             std::shared_ptr<NormalizedCutCache> & cache)
{
  const auto start = std::chrono::steady_clock::now();
  const auto reportTime = [&] {
    monitor.Figure("graph-seconds",
                   { std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() });
  };
  const Air air = problem.options.paper ? Air() : FindAirAround(problem.box, channels, problem.seeds.numbers);
  std::vector<std::size_t> fingerprint = Fingerprint(problem, channels, air);
  const bool               isReused = cache && cache->fingerprint == fingerprint;
  monitor.Figure("graph-reused", { isReused ? 1.0 : 0.0 });
  if (isReused)
  {
    return reportTime();
  }
  cache.reset();
  const WorkingBox & box = problem.box;
  Graph              graph =
    problem.options.weights.Get() == itk::NormalizedCutWeights::Faces
                   ? FaceGraph(problem.workers, box.GetLattice(), box.GetMask(), channels, problem.options.contrast, air)
                   : ContourGraph(problem.workers, box.GetLattice(), box.GetMask(), channels, problem.options.contourRadius.Get());
  reportTime();
  monitor.Progress(0.1);
  cache = std::make_shared<NormalizedCutCache>(NormalizedCutCache{
    std::move(fingerprint), std::move(graph), {}, air ? std::optional(air.ceiling) : std::nullopt, {} });
}

std::vector<Vector>
SolveWhole(const Problem &            problem,
           Options &                  options,
           std::vector<Field>         planes,
           NormalizedCutCache &       cache,
           Monitor &                  monitor,
           const Relaxation::Writer & write)
{
  if (!options.priorWeight.IsGiven())
  {
    options.priorWeight = problem.AutomaticPriorWeight();
  }
  if (!cache.hierarchy)
  {
    cache.hierarchy.emplace(problem.workers, cache.graph);
  }
  monitor.Progress(0.25);
  Relaxation relaxation(problem, cache.graph, *cache.hierarchy, monitor, write);
  relaxation.FindPriors(planes, cache.answers);
  planes.clear();
  return relaxation.Run(cache.answers);
}

std::vector<Vector>
Solve(const Problem &            problem,
      Options &                  options,
      std::vector<Field>         planes,
      NormalizedCutCache &       cache,
      Monitor &                  monitor,
      const Relaxation::Writer & write)
{
  std::vector<Vector> solutions;
  if (problem.freeCount == 0)
  {
    options.priorWeight.Resolve(problem.AutomaticPriorWeight());
    std::transform(problem.seeds.numbers.begin(),
                   problem.seeds.numbers.end(),
                   solutions.emplace_back(cache.graph.NewVector()).Data(),
                   [](std::uint8_t number) { return number == 1; });
    monitor.Stop(itk::SegmentationStopReason::NothingToSolve, "every voxel is seeded");
    return solutions;
  }
  if (const std::size_t unreached = problem.map.empty() ? Unreached(problem).size() : 0; unreached > 0)
  {
    monitor.Warn(
      Text(unreached,
           " voxels lie in pieces of the mask that hold no seed. Unless a constraint decides, they take the label ",
           problem.values.back(),
           "."));
  }
  if (options.coarseToFine.Get() && IsLarge(problem.box.GetLattice(), problem.box.InsideCount()))
  {
    solutions = SolveCoarseToFine(problem, options, planes, cache.graph, cache.airCeiling, monitor, write);
  }
  return solutions.empty() ? SolveWhole(problem, options, std::move(planes), cache, monitor, write)
                           : std::move(solutions);
}

void
WarnOfDoubts(const Problem & problem, const Regions & regions, Monitor & monitor)
{
  const auto & volumes = problem.box.GetJob().summary->volumes;
  for (std::size_t number = 1; number < problem.values.size(); ++number)
  {
    const std::int64_t value = problem.values[number];
    const double       voxels = volumes.at(value) / problem.box.VoxelVolume();
    const auto         seeded = static_cast<double>(problem.SeedCount(static_cast<int>(number)));
    if (voxels == 0.0)
    {
      monitor.Warn(
        Text("The class ", value, " is empty. The image or prior has too little structure for this many classes."));
    }
    // A label that was mostly painted by hand needs no growth.
    else if (voxels < 1.5 * seeded + 8.0 && seeded > 0.0 && 4.0 * seeded < static_cast<double>(problem.freeCount))
    {
      monitor.Warn(Text("The label ", value, " is little more than its seeds. Add strokes across more of its region."));
    }
  }
  if (const auto lobe = problem.HasSeeds() ? UnmarkedLobe(problem, regions) : std::nullopt)
  {
    monitor.Warn(Text("The object may have leaked over a narrow bridge: its part round ",
                      *lobe,
                      " holds no seed. If that is no part of it, mark it as background."));
  }
  const std::ptrdiff_t object = problem.hasVolumeRange ? CountEqual(regions, 1) : 0;
  if (object < problem.leastVoxels || object > problem.mostVoxels)
  {
    Fail("The volume range contradicts the groups: no set of whole groups was found that meets it. Widen the range, or "
         "split the groups.");
  }
}

void
Segment(const Job & job, Options & options, std::shared_ptr<NormalizedCutCache> & cache)
{
  Monitor            monitor(job, { "label", "lambda", "solver-iterations" });
  const Problem      problem(job, options);
  const WorkingBox & box = problem.box;
  Intensities        image = ReadIntensities(box);
  if (image.isConstant && !problem.HasSeeds() && !box.Has("PriorImage"))
  {
    Fail("The input image is constant inside the mask, so nothing tells regions apart. Give seeds or a prior, or check "
         "the image.");
  }
  if (image.isConstant)
  {
    monitor.Warn("The input image is constant inside the mask, so no edge guided the result.");
  }
  PrepareGraph(problem, image.planes, monitor, cache);

  // An observer may release the filter's own pointer.
  const std::shared_ptr<NormalizedCutCache> held = cache;
  const Graph &                             graph = held->graph;
  Regions                                   regions;
  const auto                                write = [&](const std::vector<Vector> & solutions) {
    regions = Round(problem, graph, solutions);
    WriteLabels(box, regions.data(), problem.values);
  };
  const std::vector<Vector> solutions = Solve(problem, options, std::move(image.planes), *held, monitor, write);
  write(solutions);
  WriteField(box, "RelaxedImage", { solutions[0].Data() });
  monitor.Figure("ncut", { NormalizedCutOf(problem.workers, graph, regions, static_cast<int>(options.classes.Get())) });
  WarnOfDoubts(problem, regions, monitor);
  monitor.Progress(1.0);
}
} // namespace
} // namespace normalized_cut

// Declared in the filter's header, which would bring all of ITK into the core.
VariationalSegmentation_EXPORT void
SegmentByNormalizedCut(const Job &                           job,
                       itk::DinkelbachNormalizedCutOptions & options,
                       std::shared_ptr<NormalizedCutCache> & cache)
{
  normalized_cut::Segment(job, options, cache);
}
} // namespace varseg
