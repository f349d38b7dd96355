// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "itkVariationalSegmentationJob.h"

namespace varseg
{
/** For a job that no filter made. 0 threads is ITK's default number. */
void
UseItkThreads(Job & job, unsigned int threads);
} // namespace varseg
