// SPDX-License-Identifier: Apache-2.0
#pragma once

// DICOM's two kinds of segmentation. Both are read as the layers and fields of io/Segmentation.h.

#include "io/formats/dicom/Frames.h"

namespace varseg
{
std::unique_ptr<Reader>
OpenSeg(DicomFrames frames, const Reading & reading);

/** Its contours are filled on the grid of the image that it goes with. */
std::unique_ptr<Reader>
OpenStructures(const std::string & path, const Reading & reading);

/** A binary SEG with a segment for each of `labels.segments`, which refers to the frames of `labels.dicom`. */
void
WriteSeg(const std::string & path, const Volume & labels);

/** Warnings of the names that a SEG cannot hold as they are. */
std::vector<std::string>
LossesOfSeg(const std::string & path, const Volume & labels);

/** What a SEG takes over from its source, in UTF-8. */
std::map<std::uint32_t, std::string>
InheritedTags(const Tags & tags);

/** The header of one layer on this grid. */
Volume
LayersOn(const Geometry & grid);

/** Whether the user wants this segment's voxels. */
bool
IsWanted(const std::string & name, const Reading & reading);

/** Warns if a segmentation and its DICOM image say that their coordinates are unrelated. */
void
CheckFrameOfReference(const std::string & uid, const Reading & reading);
} // namespace varseg
