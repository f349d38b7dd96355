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
  /** Added to the log-odds where an inside click leaves the extent open, since a model stops short when in doubt. Tiles
   * take it back from the boundary. */
  float generosity{ 0.27F };
  /** A click farther than this share of the mask's side from its surface lets other objects compete with the mask. */
  double deepClick{ 0.18 };

  // The score, in nats.
  double confidenceWeight{ 4.5 };
  double consensusWeight{ 4.0 };
  /** Against air round a candidate. It doubles for one that holds a tenth of the tissue. */
  double airWeight{ 4.0 };
  /** For having more edges than noise has. */
  double edgeWeight{ 6.0 };
  /** For filling a box, a lasso or a volume range, and half of it for obeying clicks. */
  double markWeight{ 12.0 };
  /** For overlapping the last mask, and again for being a local change of it. */
  double keepWeight{ 2.75 };
  /** Candidates with this Dice are one alternative. */
  double sameDice{ 0.7 };
  /** An alternative of another size with these odds against the winner gets a warning. */
  double closeOdds{ 0.03 };

  // Refining.
  /** The least side of a tile over the object's thickness. */
  double tileShare{ 0.55 };
  int    mostTiles{ 120 };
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
