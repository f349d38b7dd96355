// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "trust_region/BandCut.h"
#include "trust_region/Terms.h"

namespace varseg::trust_region
{
/** The energy on one level. */
struct Energy
{
  unsigned int neighbors{ 0 };
  double       contrastFloor{ 1.0 };
  /** What multiplies the boundary's area, a voxel's data cost, and its distance from the surface. */
  double                             lengthScale{ 1.0 };
  double                             dataScale{ 1.0 };
  double                             distanceScale{ 1.0 };
  std::vector<std::unique_ptr<Term>> terms;
};

/** What one step may do. */
struct StepRules
{
  /** The band's width, from the object's current radius. */
  std::function<double(double)> bandWidth;
  bool                          isConnected{ false };
};

/** A candidate: the minimum of the model for one trust weight. */
struct Step
{
  double lambda{ 0.0 };
  Change change;
  /** The fall in energy that the model predicts, and the true one. */
  double predicted{ 0.0 };
  double actual{ 0.0 };
  /** The sum of the changed voxels' distances, which is what lambda multiplies. */
  double distance{ 0.0 };
  /** The change in the data and length terms, which the model has exactly. */
  double exactChange{ 0.0 };

  bool
  Moves() const
  {
    return change.Size() > 0;
  }
  /** The trust weight at which this step ties with staying. */
  double
  BreakEven() const
  {
    return predicted / distance;
  }
};

/** The current object, and the energy's model around it: exact in the data and the length, linear in the rest. */
class Model
{
public:
  /** Takes the level's planes. The object is neither empty nor the whole mask. */
  Model(const Workers & workers, Level & level, Energy energy, StepRules rules, Mask object);

  Step
  Cut(double lambda);
  /** Adds (or, below 0, removes) up to that many voxels at the surface, those that cost least. It takes only a part of
   * the surface at once, since each voxel changes its neighbours' costs. */
  Step
  Nudge(std::ptrdiff_t growth);
  /** The step must come from the current object. */
  void
  Accept(const Step & step);
  /** Call this after changing a term from outside. */
  void
  TermsChanged();

  double
  GetEnergy() const
  {
    return m_Exact + m_Regional;
  }
  const Mask &
  Object() const
  {
    return m_Object;
  }
  std::ptrdiff_t
  Count() const
  {
    return m_Count;
  }
  unsigned int
  Cuts() const
  {
    return m_Cuts;
  }
  /** The sub-problem as it stands. */
  const Band &
  GetBand();
  const Boundary &
  GetBoundary() const
  {
    return m_Boundary;
  }
  /** Lets another solver stand in for BandCut::Solve, to compare the two. Only for steps that need not be connected. */
  std::function<std::vector<Lanes>(const Band &, double)> otherSolver;

private:
  void
  Apply(const Change & change);
  double
  RegionalAfter(const Change & change) const;
  double
  FillSides();
  double
  BoundaryLength() const;
  void
  SetSides(const std::vector<Lanes> & lanes, Side ofInside, Side ofOutside);
  void
  DropDetached(std::vector<Lanes> & changed);
  Step
  Measure(const std::vector<Lanes> & changed);

  Workers       m_Workers;
  const Level & m_Level;
  Energy        m_Energy;
  StepRules     m_Rules;
  Boundary      m_Boundary;
  BandCut       m_Cut;
  Band          m_Band;
  bool          m_IsBandCurrent{ false };
  Mask          m_Object;
  /** Holds every object so far. */
  Box            m_Bounds;
  std::ptrdiff_t m_Count{ 0 };
  std::ptrdiff_t m_Capacity;
  double         m_Exact{ 0.0 };
  double         m_Regional{ 0.0 };
  unsigned int   m_Cuts{ 0 };
};
} // namespace varseg::trust_region
