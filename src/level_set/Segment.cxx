// SPDX-License-Identifier: Apache-2.0
#include "grid/Air.h"
#include "grid/Message.h"
#include "grid/Outputs.h"
#include "level_set/Diagnosis.h"
#include "level_set/Results.h"
#include "level_set/Options.h"

#include <deque>

namespace varseg
{
namespace level_set
{
namespace
{
using itk::SegmentationStopReason;

/** Counts the voxels that lately changed side for the first time. Some flicker for ever, and the energy never settles,
 * so neither the changes of sign nor the gradient would do. */
class RecentCrossings
{
public:
  RecentCrossings(const BitGrid & grid, double timeStep)
  {
    // A front needs longer to get from one thick slice to the next.
    double thickest = 1.0;
    for (int axis = 0; axis < grid.Axes(); ++axis)
    {
      thickest = std::max(thickest, grid.Step(axis));
    }
    m_Span = static_cast<std::size_t>(
      std::clamp(10.0 * std::clamp(thickest / 3, 1.0, 4.0) * usualTimeStep / timeStep, 10.0, 1e6));
  }

  void
  Add(std::ptrdiff_t crossed)
  {
    m_Counts.push_back(crossed);
    m_Total += crossed;
    if (m_Counts.size() > m_Span)
    {
      m_Total -= m_Counts.front();
      m_Counts.pop_front();
    }
  }

  bool
  IsFull() const
  {
    return m_Counts.size() == m_Span;
  }
  std::size_t
  Iterations() const
  {
    return m_Counts.size();
  }
  std::ptrdiff_t
  Total() const
  {
    return m_Total;
  }

private:
  std::size_t                m_Span;
  std::deque<std::ptrdiff_t> m_Counts;
  std::ptrdiff_t             m_Total{ 0 };
};

void
Evolve(const WorkingBox & box, const Options & options, Evolution & evolution, Monitor & monitor)
{
  const auto mostVoxels =
    static_cast<std::ptrdiff_t>(std::min(options.maximumVolume.Get() / box.VoxelVolume() + 1e-3, 4e9));
  RecentCrossings recent(evolution.GetGrid(), options.timeStep.Get());
  while (true)
  {
    const std::ptrdiff_t before = evolution.InsideCount();
    const Descent::Move  move = evolution.Step(mostVoxels);
    const auto           rim = static_cast<double>(evolution.GetFront().rimCount);
    const double         volume = static_cast<double>(evolution.InsideCount()) * box.VoxelVolume();
    recent.Add(move.crossed);
    monitor.Iteration({ volume, rim, static_cast<double>(move.crossed) }, [&] { WriteObject(box, evolution); });
    if (evolution.InsideCount() != before + move.growth)
    {
      return monitor.Stop(
        SegmentationStopReason::VolumeLimit,
        Text("the front reached the maximum volume, ", options.maximumVolume.Get(), ", so it may have leaked"));
    }
    if (evolution.InsideCount() == 0)
    {
      return monitor.Stop(
        SegmentationStopReason::Vanished,
        options.paper ? "the front vanished, as it met no edge. The paper's edge scale suits only pictures of 0 to "
                        "255, so give another (--edge-scale)"
                      : "the front vanished, as the start was too small or met no edge. Give a larger start, less "
                        "smoothing, or the motion grow");
    }
    const bool isSettled =
      rim == 0.0 || (recent.IsFull() && static_cast<double>(recent.Total()) <= options.tolerance * rim);
    if (isSettled || monitor.Iterations() >= options.maximumIterations.Get())
    {
      return monitor.Stop(isSettled ? SegmentationStopReason::Converged : SegmentationStopReason::IterationLimit,
                          Text(recent.Total(),
                               " voxels changed side in the last ",
                               recent.Iterations(),
                               " iterations, on a front of ",
                               rim));
    }
    // Nobody knows how far the front has to go.
    const double time = monitor.Iterations() * options.timeStep.Get() / usualTimeStep;
    monitor.Progress(0.1 + 0.85 * time / (time + 50.0));
  }
}
} // namespace
} // namespace level_set

VariationalSegmentation_EXPORT void
SegmentByLevelSet(const Job & job, itk::SobolevLevelSetOptions & options)
{
  using namespace level_set;
  Monitor          monitor(job, { "volume", "front", "crossed" });
  const WorkingBox whole(job, options.maskLabels);
  const WorkingBox box = options.paper ? whole : WithoutPaddedFrame(whole, options.seeds, options.start);
  Resolve(box, options);
  RequireWritable(box, { 1 });
  if (box.Has("EdgeImage"))
  {
    box.RequireFinite(job.inputs.at("EdgeImage"), "EdgeImage");
  }
  Evolution    evolution(box, ReadWholeStart(box, options), options);
  const double startVolume = static_cast<double>(evolution.StartCount()) * box.VoxelVolume();
  monitor.Progress(0.1);
  Evolve(box, options, evolution, monitor);
  WriteResults(box, options, evolution, monitor);
  Diagnose(box, options, evolution, startVolume, monitor);
  monitor.Progress(1.0);
}
} // namespace varseg
