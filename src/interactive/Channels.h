#pragma once

// What a proposer sees. Fitting calls this very code, so any change here needs new weights.

#include "interactive/Hints.h"

namespace varseg::interactive
{
/** All run from about -1 to 1, are 0 where there is nothing to say, and ignore the image's scale and offset. */
enum Channel : std::uint8_t
{
  /** The intensity less the object's, on the scale of the window, of the object's own spread, and between them. */
  WideTone,
  NarrowTone,
  MiddleTone,
  /** How much more common the intensity is in the object than around it. */
  Odds,
  /** The mask so far, and an earlier look's answer. */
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
  /** Only the 2-D network takes these. */
  FirstHue,
  SecondHue,
  ChannelCount
};

/** The network's last layer weighs this many of the first channels directly, which keeps their fine detail. */
constexpr int guideCount = 8;

using Channels = std::array<Field, ChannelCount>;

/** `mask` may be empty, and `guess` null. */
Channels
ComputeChannels(const Scan &   scan,
                const Hints &  hints,
                const Patch &  mask,
                const Belief * guess,
                const Window & window);

/** The network's layout: blocks of two cells an axis, each with the cells of one plane after those of another. */
void
Fold(const Lattice & cells, const Field * planes, int count, float * folded);
/** The reverse, for one plane. */
Field
Unfold(const Lattice & cells, const float * folded);
} // namespace varseg::interactive
