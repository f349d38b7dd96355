// SPDX-License-Identifier: Apache-2.0
#include "grid/Monitor.h"

#include "grid/Message.h"

namespace varseg
{
Monitor::Monitor(const Job & job, std::vector<std::string> columns)
  : m_Job(job)
{
  m_Job.summary->history.columns = std::move(columns);
}

void
Monitor::Progress(double fraction)
{
  constexpr double smallestStep = 0.005;
  if (m_Job.onProgress && std::min(fraction, 1.0) >= m_Progress + smallestStep)
  {
    m_Progress = std::min(fraction, 1.0);
    m_Job.onProgress(m_Progress);
  }
  Workers(m_Job).CheckAbort();
}

void
Monitor::Iteration(std::vector<double> row, const std::function<void()> & writeLabels)
{
  m_Job.summary->history.rows.push_back(std::move(row));
  ++m_Job.summary->iterations;
  if (m_Job.onIteration)
  {
    m_Job.onIteration(writeLabels);
  }
  Workers(m_Job).CheckAbort();
}

void
Monitor::Stop(itk::SegmentationStopReason reason, const std::string & detail)
{
  m_Job.summary->stopReason = reason;
  m_Job.summary->stopDetail = detail;
  if (reason != itk::SegmentationStopReason::Converged && reason != itk::SegmentationStopReason::NothingToSolve)
  {
    Warn(Text("The run did not converge (", itk::ToString(reason), "): ", detail, "."));
  }
}

void
Monitor::Figure(const std::string & name, std::vector<double> values)
{
  m_Job.summary->figures[name] = std::move(values);
}

void
Monitor::Warn(const std::string & warning)
{
  auto & warnings = m_Job.summary->warnings;
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
  {
    warnings.push_back(warning);
  }
}
} // namespace varseg
