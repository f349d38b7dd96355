// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

#include <array>

namespace varseg
{
/** An RGB picture of up to three orthogonal slices through the labels, with their outlines, at true aspect. It names
 * the patient's sides where they are known, and has a scale and a legend. */
Volume
RenderPreview(const Volume & image, const Volume & labels);

/** The colour of the label at this place among the labels, from 0. */
std::array<std::uint8_t, 3>
LabelColor(std::size_t place);
} // namespace varseg
