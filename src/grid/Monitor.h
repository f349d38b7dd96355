// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Workers.h"
#include "itkVariationalSegmentationJob.h"

namespace varseg
{
/** A core's line to its user: progress, iterations and the summary. For the calling thread only. */
class Monitor
{
public:
  /** `columns` names the numbers that each iteration records. */
  Monitor(const Job & job, std::vector<std::string> columns);

  /** Reports a fraction from 0 to 1, never going back, and obeys an abort. */
  void
  Progress(double fraction);
  /** Records a row and sends an IterationEvent, whose observer may ask for `writeLabels` to be called. */
  void
  Iteration(std::vector<double> row, const std::function<void()> & writeLabels);
  unsigned int
  Iterations() const
  {
    return m_Job.summary->iterations;
  }

  /** Any reason that casts doubt on the result also becomes a warning. */
  void
  Stop(itk::SegmentationStopReason reason, const std::string & detail);
  void
  Figure(const std::string & name, std::vector<double> values);
  void
  Warn(const std::string & warning);

private:
  const Job & m_Job;
  double      m_Progress{ 0.0 };
};
} // namespace varseg
