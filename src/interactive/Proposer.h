#pragma once

#include "grid/Workers.h"
#include "interactive/Network.h"

namespace varseg::interactive
{
/** One window to look at. `guess` is an earlier answer, or null. */
struct Question
{
  Extent         extent;
  const Belief * guess{ nullptr };
  /** In place of the look's own, unless null. */
  const Hints * hints{ nullptr };
};

/** Mirror images of a window that are worth their time: one for each of two cores. */
constexpr int usualViews = 2;

/** Says where the object probably is: by the network, or else by rules. */
class Proposer
{
public:
  /** The scan must outlive it. A null network means rules. */
  Proposer(const Workers & workers, const Scan & scan, const Network * network)
    : m_Workers(workers)
    , m_Scan(scan)
    , m_Network(network)
  {}

  const Scan &
  GetScan() const
  {
    return m_Scan;
  }
  const Lattice &
  GetLattice() const
  {
    return m_Scan.lattice;
  }

  /** Each answer is the mean over `views` mirror images of its window. */
  std::vector<Belief>
  Look(const Hints & hints, const Patch & mask, const std::vector<Question> & questions, int views) const;
  Belief
  Look(const Hints & hints, const Patch & mask, const Question & question, int views) const
  {
    return std::move(Look(hints, mask, std::vector{ question }, views)[0]);
  }

private:
  Workers         m_Workers;
  const Scan &    m_Scan;
  const Network * m_Network;
  /** Successive looks take different mirror images, so that they do not repeat one mistake. */
  mutable int m_Turn{ 0 };
};
} // namespace varseg::interactive
