#pragma once

// The pieces by which one mask differs from another.

#include "interactive/Finish.h"

namespace varseg::interactive
{
/** A few voxels that stand for a mistake: all of a click or a short stroke, and the deepest of an outlined area. */
std::vector<Index>
PointersInto(const Lattice & scan, const Patch & mistake);

/** The first connected piece of a patch that is not empty. */
Patch
FirstPiece(const Lattice & scan, const Patch & patch);

/** The connected pieces with at least that share of the largest one's voxels, but no more than `most`. */
std::vector<Patch>
LargePieces(const Patch & patch, double share, std::size_t most);

/** Drops the crumbs that a cut leaves: pieces that it parted from the main one, unless a mark holds them. */
Patch
WithoutSevered(const Lattice & scan, const Patch & before, const Patch & cut, const Patch & held);

/** A click lies about amid its mistake, so its distance from the mask's surface tells how large that is. Far beyond,
 * the draft may change the mask only where it is all but sure; else one click would redraw a good mask all round.
 * `last` is the mask within the draft's box, and `support` the share of its boundary that lies on edges. */
void
DoubtFarChanges(const Workers & workers,
                const Patch &   last,
                double          support,
                const Index &   click,
                bool            adds,
                Draft &         draft);

/** Whether the click lies well within the mask, and deeper than all the others. */
bool
PointsAtCore(const Workers &            workers,
             const Lattice &            scan,
             const Patch &              mask,
             const Index &              click,
             const std::vector<Index> & others);

/** A good mask, less only the thick mistakes that the draft is sure of. */
Patch
WithPlainMistakesMended(const Lattice & scan, const Patch & mask, const Draft & draft);
} // namespace varseg::interactive
