// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/WorkingBox.h"

namespace varseg
{
/** One plane for each channel, 0 outside the mask. An image's value is plane * unit + zero. */
struct Intensities
{
  std::vector<Field>  planes;
  std::vector<double> unit;
  std::vector<double> zero;
  /** No channel has two different values inside the mask. */
  bool isConstant{ true };
};

/** The input image's channels, then those of the list "ChannelImage". Each image is brought to 0..1 inside the mask,
 * its channels by a common unit, so that no core depends on the scale or offset, and no square overflows. */
Intensities
ReadIntensities(const WorkingBox & box);

/** A scalar input as it is, 0 outside the mask. Refuses NaN and infinity inside it. */
Field
ReadField(const WorkingBox & box, const std::string & name);

/** A probability map. One stored as 0..100 or 0..255 is scaled, with a notice; any other beyond 0..1 is refused. */
Field
ReadProbability(const WorkingBox & box, const std::string & name);

/** Maps that belong together, like ReadProbability but with one scale for all. */
std::vector<Field>
ReadProbabilities(const WorkingBox & box, const std::vector<std::string> & names);

/** The voxels inside the mask where an input has one of the labels or, with none, is not 0. */
Mask
ReadRegion(const WorkingBox & box, const std::string & name, const std::vector<std::int64_t> & labels = {});

/** A label image as numbers from 1, in the order of its rising values; 0 where it is 0 or outside the mask. */
struct Labelling
{
  Buffer<std::uint8_t> numbers;
  /** The value behind each number, so values[0] is 0. */
  std::vector<std::int64_t> values{ 0 };

  int
  Count() const
  {
    return static_cast<int>(values.size()) - 1;
  }
};

/** Refuses values that are not whole numbers, and more than maxClasses of them. */
Labelling
ReadLabelling(const WorkingBox & box, const std::string & name);
} // namespace varseg
