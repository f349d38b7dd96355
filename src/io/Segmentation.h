// SPDX-License-Identifier: Apache-2.0
#pragma once

// Named segments, held as 3D Slicer's .seg.nrrd holds them: the channels are layers, and the fields tie each segment to
// a layer and a value. Readers of other formats put their segments into the same form.

#include "io/Volume.h"

namespace varseg
{
bool
IsSegmentation(const Volume & volume);

/** Adds a segment to the end of the list, in the first layer where its voxels are free. `layers` begins as one layer of
 * 16-bit zeros, and `value` is new to it. */
void
AddSegment(Volume & layers, const SegmentLook & look, std::uint16_t value, const std::vector<std::uint32_t> & voxels);

/** One label for each segment. Named segments become 1, 2, ... in the order of the names, and the others are left out.
 * Without names all count, under their own values unless those repeat across layers; then they are numbered in the
 * file's order. Where segments overlap, the smaller one wins. */
Volume
FlattenSegments(const Volume & layers, const std::vector<std::string> & names, Remarks & remarks);

/** The same labels with every segment whole: a volume for each layer, of which each knows all the segments' names. */
std::vector<Volume>
SeparateLayers(const Volume & layers, const std::vector<std::string> & names);

/** A name and a colour for each of these labels, as in `labels.segments` where that knows them. */
std::map<std::int64_t, SegmentLook>
LooksOf(const Volume & labels, const std::vector<std::int64_t> & values);

/** The fields that list `labels.segments`. */
std::map<std::string, std::string>
SegmentFields(const Volume & labels);
} // namespace varseg
