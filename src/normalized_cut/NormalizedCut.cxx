#include "grid/Message.h"
#include "grid/Outputs.h"
#include "normalized_cut/Relaxation.h"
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
  std::vector<std::size_t>  fingerprint;
  normalized_cut::Graph     graph;
  normalized_cut::Hierarchy hierarchy;
  normalized_cut::Answers   answers;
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
  Hierarchy hierarchy(problem.workers, graph);
  cache = std::make_shared<NormalizedCutCache>(
    NormalizedCutCache{ std::move(fingerprint), std::move(graph), std::move(hierarchy), {} });
}

void
WarnOfDoubts(const Problem & problem, const Regions & regions, Monitor & monitor)
{
  const auto & volumes = problem.box.GetJob().summary->volumes;
  for (std::size_t number = 1; number < problem.values.size(); ++number)
  {
    const std::int64_t value = problem.values[number];
    const double       voxels = volumes.at(value) / problem.box.VoxelVolume();
    const auto         seeded = static_cast<double>(problem.HasSeeds() ? problem.seedCounts[number] : 0);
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
  const std::ptrdiff_t object = std::count(regions.begin(), regions.end(), 1);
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
  monitor.Progress(0.25);

  // An observer may release the filter's own pointer.
  const std::shared_ptr<NormalizedCutCache> held = cache;
  const Graph &                             graph = held->graph;
  Regions                                   regions;
  const auto                                write = [&](const std::vector<Vector> & solutions) {
    regions = Round(problem, graph, held->hierarchy.degree, solutions);
    WriteLabels(box, regions.data(), problem.values);
  };
  std::vector<Vector> solutions;
  if (problem.freeCount > 0)
  {
    solutions = Relaxation(problem, graph, held->hierarchy, monitor, write).Run(std::move(image.planes), held->answers);
  }
  else
  {
    std::transform(problem.seeds.numbers.begin(),
                   problem.seeds.numbers.end(),
                   solutions.emplace_back(graph.NewVector()).Data(),
                   [](std::uint8_t number) { return number == 1; });
    monitor.Stop(itk::SegmentationStopReason::NothingToSolve, "every voxel is seeded");
  }
  write(solutions);
  WriteField(box, "RelaxedImage", { solutions[0].Data() });
  monitor.Figure("ncut",
                 { NormalizedCutOf(
                   problem.workers, graph, held->hierarchy.degree, regions, static_cast<int>(options.classes.Get())) });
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
