// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/formats/dicom/Frames.h"

namespace varseg
{
/** The frames of one series, from a file, or from a folder and those below it. */
DicomFrames
FindSeries(const Reading & reading);

/** How frames fill an even grid. It has more slices than they do where their gaps are uneven. */
struct Stack
{
  Geometry    grid;
  std::size_t framesPerVolume{ 0 };
  /** Where each slice lies among a volume's frames, which count from 0. */
  std::vector<double> sources;
};

/** Sorts the frames by time point and position. */
Stack
StackFrames(DicomFrames & frames, const Reading & reading);

/** The centre of the first voxel of each of an image's slices, as its DICOM frames say if it has any. */
std::vector<Vector3>
SlicePositions(const Volume & image);

/** By its first bytes. */
bool
HasDicomMark(const std::string & head);
} // namespace varseg
