#pragma once

// 3D Slicer's .seg.nrrd: a NRRD whose channels are layers, and whose fields tie each segment to a layer and a value.

#include "io/Volume.h"

namespace varseg
{
bool
IsSegmentation(const Volume & volume);

/** One label for each segment. Named segments become 1, 2, ... in the order of the names, and the others are left out.
 * Without names all count, under their own values unless those repeat across layers; then they are numbered in the
 * file's order. Where segments overlap, the smaller one wins. */
Volume
FlattenSegments(const Volume & layers, const std::vector<std::string> & names, Remarks & remarks);

/** The fields that name and colour each of these labels, as in `labels.segments` where that knows them. */
std::map<std::string, std::string>
SegmentFields(const Volume & labels, const std::vector<std::int64_t> & values);
} // namespace varseg
