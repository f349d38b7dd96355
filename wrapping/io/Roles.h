#pragma once

// Turns an image as it was saved into what its role needs.

#include "io/Volume.h"

namespace varseg
{
/** The image to segment: alpha is no channel, and colours that are all grey are one. */
Volume
AsScan(const Volume & volume);

/** One channel of labels, from plain numbers, from a segmentation's segments (those named, if any are), or from
 * colours, which are numbered by rising 0xRRGGBB. Black and transparent are 0. */
Volume
AsLabels(const Volume & volume, const std::vector<std::string> & segmentNames, Remarks & remarks);

/** One volume for each channel, and for each entry of an axis beyond the image's `dimension`. */
std::vector<Volume>
AsPlanes(const Volume & volume, unsigned int dimension);
} // namespace varseg
