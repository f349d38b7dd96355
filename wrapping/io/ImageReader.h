#pragma once

#include "io/Volume.h"

namespace varseg
{
/** Reads an image file in its own pixel type. Refuses, by name, one that is missing, damaged or too large. */
Volume
ReadImage(const std::string & path);
} // namespace varseg
