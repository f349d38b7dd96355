#pragma once

#include "io/Volume.h"

namespace varseg
{
/** Writes straight to `path`, in the format of its ending. Channels go on a last axis, unless they are colours. */
void
WriteImage(const std::string & path, const Volume & volume);

/** Labels in the smallest type that holds them. */
Volume
Narrowed(const Volume & labels);
} // namespace varseg
