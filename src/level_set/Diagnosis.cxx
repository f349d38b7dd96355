// SPDX-License-Identifier: Apache-2.0
#include "level_set/Diagnosis.h"

#include "grid/Message.h"

#include <numeric>

namespace varseg::level_set
{
namespace
{
/** The share of the outline that is neither on an edge nor where the regions' vote turns. */
double
WeakShare(const Evolution & evolution)
{
  const Front &   front = evolution.GetFront();
  const Energy &  energy = evolution.GetEnergy();
  const BitGrid & grid = evolution.GetGrid();
  const auto      vote = [&](std::ptrdiff_t position) {
    float sum = 0.0F;
    for (const RegionChannel & channel : energy.regions)
    {
      sum += channel.votes[channel.levels[position]];
    }
    return sum;
  };
  double weak = 0.0;
  for (const std::int32_t word : front.words)
  {
    ForBits(word, front.rim[word], [&](std::ptrdiff_t position) {
      bool isHeld = energy.edges[position] < 0.5F;
      for (int side = 0; side < 2 * grid.Axes() && !isHeld; ++side)
      {
        const std::ptrdiff_t other = position + (side % 2 == 0 ? -1 : 1) * grid.Stride(side / 2);
        isHeld = grid.IsInDomain(other) && std::abs(vote(position) - vote(other)) > 0.5F;
      }
      weak += isHeld ? 0.0 : 1.0;
    });
  }
  return weak / std::max(static_cast<double>(front.rimCount), 1.0);
}

/** The volume at which growth had nearly stopped before it went on to a much larger one, as through a gap; else 0. */
double
VolumeBeforeLeak(const itk::SegmentationHistory & history, double timeStep)
{
  const std::vector<double> volumes = history.Column("volume");
  const std::vector<double> fronts = history.Column("front");
  const std::vector<double> crossed = history.Column("crossed");
  const auto                span = static_cast<std::ptrdiff_t>(std::clamp(250.0 / timeStep, 10.0, 1e6));
  double                    fastest = 0.0;
  double                    slowest = std::numeric_limits<double>::infinity();
  double                    pause = 0.0;
  for (std::ptrdiff_t i = span; i < static_cast<std::ptrdiff_t>(volumes.size()) && 1.6 * volumes[i] < volumes.back();
       ++i)
  {
    const double speed =
      std::accumulate(crossed.begin() + i - span, crossed.begin() + i, 0.0) / std::max(fronts[i], 1.0);
    fastest = std::max(fastest, speed);
    if (speed < 0.2 * fastest && speed < slowest)
    {
      slowest = speed;
      pause = volumes[i];
    }
  }
  return pause;
}
} // namespace

void
Diagnose(const WorkingBox & box,
         const Options &    options,
         const Evolution &  evolution,
         double             startVolume,
         Monitor &          monitor)
{
  const double volume = static_cast<double>(evolution.InsideCount()) * box.VoxelVolume();
  const double weakShare = WeakShare(evolution);
  monitor.Figure("start-volume", { startVolume });
  monitor.Figure("weak-share", { weakShare });
  if (volume == 0.0)
  {
    return;
  }
  const char * remedy = " Look at the result, and if need be give a maximum volume or a mask.";
  const bool   grows = options.motion.Get() == itk::LevelSetMotion::Grow;
  const double pause = VolumeBeforeLeak(box.GetJob().summary->history, options.timeStep.Get());
  if (volume > 2.0 * startVolume && 2 * evolution.InsideCount() > box.InsideCount())
  {
    monitor.Warn(
      Text("The front may have leaked: it fills over half of the ", box.GetMask() ? "mask." : "image.", remedy));
  }
  else if (pause > 0.0)
  {
    monitor.Warn(Text("The front may have leaked: it had nearly stopped at a volume of ",
                      Roughly(pause),
                      ", and then grew to ",
                      Roughly(volume),
                      ".",
                      remedy));
  }
  else if (!grows && volume > 4.0 * startVolume)
  {
    monitor.Warn(Text("The front may have leaked: it grew from a volume of ",
                      Roughly(startVolume),
                      " to ",
                      Roughly(volume),
                      ".",
                      remedy));
  }
  if (grows && volume < 1.5 * startVolume)
  {
    monitor.Warn(
      "The result is little more than its start. Put the seed in an even part of the object, or raise the edge scale.");
  }
  if (options.motion.Get() == itk::LevelSetMotion::Refine && volume < 0.25 * startVolume)
  {
    monitor.Warn("Over three quarters of the start were lost. If the object is thin, lower the smoothing.");
  }
  // A restrained front rests on its start there, and the trust speaks for it.
  if (weakShare > 0.5 && !(evolution.GetRoughMask() && options.restrain.Get()))
  {
    monitor.Warn("Over half of the outline lies on no clear edge, so the image gives little support for it.");
  }
}
} // namespace varseg::level_set
