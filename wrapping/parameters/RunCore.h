#pragma once

// The front ends hand a core the same Job that its filter would. So their images keep the pixel type of their files.

#include "parameters/Method.h"

namespace varseg
{
/** With the image and the further inputs. An image of wide pixels is first turned into floats, in place. */
Job
JobOf(const Method & method, Arguments & arguments);

/** Gives the job its outputs and threads, calls `segment` with it, and records the time. */
Result
RunCore(const Method & method, Arguments arguments, const std::function<void(const Job &)> & segment);
} // namespace varseg
