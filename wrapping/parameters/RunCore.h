// SPDX-License-Identifier: Apache-2.0
#pragma once

// The front ends hand a core the same Job that its filter would. So their images keep the pixel type of their files.

#include "parameters/Method.h"

namespace varseg
{
/** With the image and the further inputs. An image of wide pixels is first turned into floats, in place. */
Job
JobOf(const Method & method, Arguments & arguments);

/** Hands the image's further channels over as images of their own, each of which the cores scale by itself; unless they
 * share a unit. */
Job
WithChannelsApart(Job job, const Volume & image);

/** The caller's thread stays free to show progress and to notice Ctrl-C, however long one step takes. */
void
RunAndWatch(Job job, const std::function<void(const Job &)> & segment, const std::function<void(double)> & onProgress);

/** Gives the job its outputs and threads, calls `segment` with it, and records the time. */
Result
RunCore(const Method & method, Arguments arguments, const std::function<void(const Job &)> & segment);
} // namespace varseg
