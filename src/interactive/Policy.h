// SPDX-License-Identifier: Apache-2.0
#pragma once

namespace varseg::interactive
{
/** The thresholds and weights of the loop. */
struct Policy
{
  // Candidates.
  /** The side of a click's first window in voxels, twice that in a picture; and of each next over the last. */
  double smallestWindow{ 16.0 };
  double windowRatio{ 1.5 };
  /** A window's side over its object's. */
  double margin{ 1.55 };
  /** Each pass sees the last one's answer. A correction starts from a mask, and takes one fewer. */
  int passes{ 3 };
  /** Added to the log-odds of what an inside click asks for, since a model stops short when in doubt. An outside click
   * gets half. */
  float generosity{ 0.27F };
  /** A click farther than this share of the mask's side from its surface lets other objects compete with the mask. */
  double deepClick{ 0.18 };

  // The score, in nats.
  double confidenceWeight{ 8.0 };
  double consensusWeight{ 5.8 };
  /** What clicks are likely to mean: against any air round a candidate, against air all round it, and for the logarithm
   * of its size. */
  struct Prior
  {
    double air;
    double isolation;
    double size;
  };
  /** Errs on the small side. */
  Prior volume{ 12.0, 3.0, -0.25 };
  /** A picture's object often stands alone on a dark ground, and has many parts with edges of their own. */
  Prior picture{ 0.0, 0.6, 0.3 };
  /** A taught model knows its objects, even those beside air. */
  Prior taught{ 0.0, 3.0, 0.3 };
  /** For filling a box, a lasso or a volume range. */
  double fitWeight{ 21.0 };
  /** For having more edges than noise has. */
  double edgeWeight{ 9.0 };
  /** For obeying clicks, and for ending within its window. */
  double markWeight{ 12.0 };
  /** For overlapping the last mask, and again for being a local change of it. */
  double keepWeight{ 4.0 };
  /** Candidates with this Dice are one alternative. */
  double sameDice{ 0.7 };
  /** An alternative of another size with these odds against the winner gets a warning. */
  double closeOdds{ 0.03 };

  // Refining.
  /** The least side of a tile over the object's thickness. */
  double tileShare{ 0.55 };
  int    mostTiles{ 120 };
  /** Of the last level's map, where the middle of a tile has 1. */
  double coarseWeight{ 0.5 };
  /** The trust region decides the voxels whose probability is not this near to 0 or 1. */
  float doubt{ 0.3F };
  /** What it pays for a boundary with no edge, in cells of log-odds 1. */
  double boundaryWeight{ 0.3 };

  // Corrections and repairs.
  /** A change loses a nat at so many times the click's depth from the click, and from the mask's surface. */
  double reachAlong{ 12.0 };
  double reachAcross{ 3.0 };
  /** A piece with under this share of the largest one's voxels is a crumb. */
  double crumbShare{ 0.2 };
  /** The Dice of a good given mask with the model's, and the dispute that a rough one reaches in places. */
  double goodAgreement{ 0.9 };
  double usualDispute{ 0.22 };
  int    mostCorrections{ 40 };
};

constexpr Policy policy;
} // namespace varseg::interactive
