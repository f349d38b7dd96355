// SPDX-License-Identifier: Apache-2.0
#pragma once

// Turns an image as it was saved into what its role needs.

#include "io/Volume.h"

#include <optional>

namespace varseg
{
/** The image to segment: alpha is no channel, and colours that are all grey are one. */
Volume
AsScan(const Volume & volume);

/** One channel of labels, from plain numbers, from a segmentation's segments (those named, if any are), or from
 * colours, which are numbered by rising 0xRRGGBB. Black and transparent are 0. Values a hair off whole numbers, as a
 * scale factor leaves them, are rounded. */
Volume
AsLabels(const Volume & volume, const std::vector<std::string> & segmentNames, Remarks & remarks);

/** Labels as a mask or start, in which non-zero is inside. A probability or an interpolated mask is cut at one half,
 * with a notice. If the user `picksValues`, whole numbers stay as they are. */
Volume
AsRegion(const Volume & labels, bool picksValues, Remarks & remarks);

/** Some of the values other than 0, and all if they are few; none if any has a fraction. */
std::vector<double>
ObjectsOf(const Volume & labels);

/** Seeds whose values rise along their segmentation's list, since the lowest is the object. `stored` gets the old value
 * of each that changed. */
Volume
InListOrder(const Volume & seeds, std::map<std::int64_t, std::int64_t> & stored);

/** With new values for some labels, and their segments' names moved along. */
Volume
Relabelled(const Volume & labels, const std::map<std::int64_t, std::int64_t> & changes);

/** One channel or, if there is only one, one entry of an axis beyond `dimension`. `flag` is for the refusal. */
Volume
PickChannel(const Volume & volume, std::size_t channel, unsigned int dimension, const std::string & flag);

/** One entry of the fourth axis. */
Volume
PickTimePoint(const Volume & volume, std::size_t time);

/** The image to segment, of which a time point and a channel may be picked. */
Volume
PickScan(Volume image, std::optional<std::size_t> time, std::optional<std::size_t> channel);

/** One volume for each channel, and for each entry of an axis beyond the image's `dimension`. */
std::vector<Volume>
AsPlanes(const Volume & volume, unsigned int dimension);
} // namespace varseg
