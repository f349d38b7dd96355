// SPDX-License-Identifier: Apache-2.0
#pragma once

// What a model sees. Training calls this very code, and every model file relies on it: add channels, and change none.

#include "interactive/marks/Hints.h"
#include "interactive/network/Orientation.h"

#include <string_view>

namespace varseg::interactive
{
/** All run from about -1 to 1, are 0 where there is nothing to say, and ignore the image's scale and offset. */
enum Channel : std::uint8_t
{
  /** The intensity less the object's, on the scale of the window, of the object's own spread, and between them. */
  WideIntensity,
  NarrowIntensity,
  MiddleIntensity,
  /** How much more common the intensity is in the object than around it. */
  Odds,
  /** The mask so far, and an earlier prediction. */
  LastMask,
  Guess,
  /** Whether a cell is nearer, across the image's edges, to the inside marks or to the outside and the rim. */
  Balance,
  ReachOfNewest,
  ReachOfInside,
  ReachOfOutside,
  Clicks,
  NearNewest,
  LikeNewest,
  Outlines,
  /** The box, and the ball on the diameter. */
  Bounds,
  Invalid,
  Edges,
  DepthInMask,
  Lassos,
  /** What outside lassos and boxes hold. */
  Excluded,
  FirstHue,
  SecondHue,
  ChannelCount
};

/** As model files spell them. */
constexpr std::array<std::string_view, ChannelCount> channelNames{
  "wide-intensity",   "narrow-intensity", "intensity",       "likelihood-ratio", "last-mask", "guess",
  "geodesic-balance", "reach-of-newest",  "reach-of-inside", "reach-of-outside", "clicks",    "near-newest",
  "like-newest",      "outlines",         "bounds",          "invalid",          "edges",     "depth-in-mask",
  "lassos",           "excluded",         "first-hue",       "second-hue"
};

/** All that is known of an object. What it points to must outlive it. */
struct Prompt
{
  const Scan * scan{ nullptr };
  Hints        hints;
  /** The mask to correct or repair, or null. */
  const Patch *              mask{ nullptr };
  std::vector<const Patch *> excluded;
};

/** The channels lie as the orientation has turned them. */
struct Channels
{
  Orientation                     orientation;
  std::array<Field, ChannelCount> planes;

  const Field &
  operator[](Channel channel) const
  {
    return planes[channel];
  }
  Field &
  operator[](Channel channel)
  {
    return planes[channel];
  }
};

/** `guess` may be null. */
Channels
ComputeChannels(const Prompt & prompt, const ProbabilityMap * guess, const Window & window, bool isMirrored);

/** The network's layout: blocks of two cells an axis, each with the cells of one plane after those of another. */
Field
Fold(const Lattice & cells, const std::vector<const Field *> & planes);
/** The reverse, for one plane. */
Field
Unfold(const Lattice & cells, const float * folded);
} // namespace varseg::interactive
