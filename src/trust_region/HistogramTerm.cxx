// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Terms.h"

#include <cmath>
#include <numeric>

namespace varseg::trust_region
{
namespace
{
/** One region's histogram against its target. Either distance is a function of the voxel count and of one sum over the
 * bins, so the effect of a single voxel costs no pass over them. */
class Match
{
public:
  Match(itk::HistogramDistance distance, std::vector<double> target)
    : m_IsKl(distance == itk::HistogramDistance::KullbackLeibler)
    , m_Target(std::move(target))
    , m_Counts(m_Target.size(), 0.0)
  {}

  void
  Add(const std::vector<double> & counts, double sign)
  {
    m_Total = m_Sum = 0.0;
    for (std::size_t bin = 0; bin < counts.size(); ++bin)
    {
      m_Counts[bin] += sign * counts[bin];
      m_Total += m_Counts[bin];
      m_Sum += Part(bin, m_Counts[bin]);
    }
  }

  double
  Value() const
  {
    return Distance(m_Sum, m_Total);
  }

  /** The exact effect of one voxel more or less. The paper's derivative is infinite at an empty bin. */
  double
  Difference(std::size_t bin, double step) const
  {
    if (m_Counts[bin] + step < 0.0 || m_Total + step < 1.0)
    {
      return 0.0;
    }
    return Distance(m_Sum - Part(bin, m_Counts[bin]) + Part(bin, m_Counts[bin] + step), m_Total + step) - Value();
  }

private:
  double
  Part(std::size_t bin, double count) const
  {
    if (count <= 0.0)
    {
      return 0.0;
    }
    return m_IsKl ? count * std::log(count / m_Target[bin]) : std::sqrt(count * m_Target[bin]);
  }

  double
  Distance(double sum, double total) const
  {
    return m_IsKl ? sum / total - std::log(total) : -std::log(std::max(sum / std::sqrt(total), 1e-12));
  }

  bool                m_IsKl;
  std::vector<double> m_Target;
  std::vector<double> m_Counts;
  double              m_Total{ 0.0 };
  double              m_Sum{ 0.0 };
};

class HistogramTerm : public Term
{
public:
  HistogramTerm(double weight, const Level & level, std::size_t binCount, Match object, Match background)
    : m_Weight(weight)
    , m_Bins(level.bins)
    , m_BinCount(binCount)
    , m_Object(std::move(object))
    , m_Background(std::move(background))
  {
    std::vector<double> counts(binCount, 0.0);
    for (std::ptrdiff_t offset = 0; offset < level.lattice.count; ++offset)
    {
      counts[m_Bins[offset]] += level.freedom[offset] != Excluded ? 1.0 : 0.0;
    }
    m_Background.Add(counts, 1.0);
  }

  double
  ValueAfter(const Change & change) const override
  {
    HistogramTerm after = *this;
    after.Apply(change);
    return m_Weight * (after.m_Object.Value() + after.m_Background.Value());
  }

  void
  Apply(const Change & change) override
  {
    std::vector<double> gains(m_BinCount, 0.0);
    for (const std::ptrdiff_t offset : change.added)
    {
      ++gains[m_Bins[offset]];
    }
    for (const std::ptrdiff_t offset : change.removed)
    {
      --gains[m_Bins[offset]];
    }
    m_Object.Add(gains, 1.0);
    m_Background.Add(gains, -1.0);
  }

  void
  AddGradient(const Workers & workers, Band & band) const override
  {
    // For a voxel outside the object, and for one inside it.
    std::vector<std::array<float, 2>> slopes(m_BinCount);
    for (std::size_t bin = 0; bin < m_BinCount; ++bin)
    {
      slopes[bin] = {
        static_cast<float>(m_Weight * (m_Object.Difference(bin, 1.0) + m_Background.Difference(bin, -1.0))),
        static_cast<float>(-m_Weight * (m_Object.Difference(bin, -1.0) + m_Background.Difference(bin, 1.0)))
      };
    }
    ForPackets(workers, band, [&](std::ptrdiff_t number) {
      Packet & packet = band.packets[number];
      ForLanes(packet.movable,
               [&](int lane) { packet.cost[lane] += slopes[m_Bins[packet.offset + lane]][packet.inside >> lane & 1]; });
    });
  }

private:
  double                       m_Weight;
  const Buffer<std::int32_t> & m_Bins;
  std::size_t                  m_BinCount;
  Match                        m_Object;
  Match                        m_Background;
};
} // namespace

std::unique_ptr<Term>
MakeHistogramTerm(double                 weight,
                  const Level &          level,
                  itk::HistogramDistance distance,
                  std::vector<double>    objectTarget,
                  std::vector<double>    backgroundTarget)
{
  const std::size_t binCount = objectTarget.size();
  return std::make_unique<HistogramTerm>(
    weight, level, binCount, Match(distance, std::move(objectTarget)), Match(distance, std::move(backgroundTarget)));
}
} // namespace varseg::trust_region
