// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "io/Format.h"

namespace varseg
{
/** Reads an image file or a DICOM folder in its own pixel type. Refuses, by name, one that is missing, damaged or past
 * the limits. Last axes of size 1 beyond the third are dropped. */
Volume
ReadImage(const std::string & path, Remarks & remarks, const ReadOptions & options = {});

/** In this process, whatever the format. Throws the bare cause. */
Volume
ReadInPlace(const Format & format, const Reading & reading);
} // namespace varseg
