// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Volume.h"

namespace varseg
{
/** Refuses a name that ends in neither .stl nor .ply, and an image that is no volume. */
void
RequireFormatForSurface(const std::string & path, const Volume & image);

/** Writes a smooth, closed surface around the voxels with these labels, in LPS millimetres. Throws the bare cause. */
void
WriteSurface(const std::string & path, const Volume & labels, const std::vector<double> & values);
} // namespace varseg
