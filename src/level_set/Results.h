#pragma once

#include "level_set/Evolution.h"

namespace varseg::level_set
{
void
WriteObject(const WorkingBox & box, const Evolution & evolution);

/** Writes the level-set function and the signed distance, if they were requested. */
void
WriteFunctions(const WorkingBox & box, const Evolution & evolution);
} // namespace varseg::level_set
