// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Ratio.h"

namespace varseg::normalized_cut
{
Ratio::Ratio(const Solver & solver, Vector toObject, Vector toEither)
  : m_Solver(solver)
  , m_ToObject(std::move(toObject))
  , m_Sink(std::move(toEither))
{
  const std::ptrdiff_t count = solver.graph.count;
  m_FreeMass = solver.workers.SumItems(count, [&](std::ptrdiff_t i) { return MassAt(i); });
  m_ObjectPrior = solver.workers.SumItems(count, [&](std::ptrdiff_t i) { return m_ToObject[i]; });
  m_RestPrior = solver.workers.SumItems(count, [&](std::ptrdiff_t i) { return m_Sink[i] - m_ToObject[i]; });
}

const Vector &
Ratio::Mass() const
{
  if (m_Mass.Size() == 0)
  {
    m_Mass = Vector(m_Solver.graph.count);
    m_Solver.workers.ForItems(m_Solver.graph.count, [&](std::ptrdiff_t i) { m_Mass[i] = MassAt(i); });
  }
  return m_Mass;
}

double
Ratio::Weigh(const Vector & x) const
{
  return m_Solver.workers.SumItems(m_Solver.graph.count, [&](std::ptrdiff_t i) { return MassAt(i) * x[i]; });
}

double
Ratio::Numerator(const Vector & x) const
{
  return EdgeEnergy(m_Solver.workers, m_Solver.graph, x) +
         m_Solver.workers.SumItems(m_Solver.graph.count, [&](std::ptrdiff_t i) {
           return m_ToObject[i] * (1.0F - x[i]) * (1.0F - x[i]) + (m_Sink[i] - m_ToObject[i]) * x[i] * x[i];
         });
}

double
Ratio::Level(const Vector & x) const
{
  return fixedLevel ? *fixedLevel : (Weigh(x) + objectMass) / (m_FreeMass + objectMass + restMass);
}

double
Ratio::Denominator(const Vector & x) const
{
  const double level = Level(x);
  return objectMass * (1.0 - level) * (1.0 - level) + restMass * level * level +
         m_Solver.workers.SumItems(m_Solver.graph.count,
                                   [&](std::ptrdiff_t i) { return MassAt(i) * (x[i] - level) * (x[i] - level); });
}

void
Ratio::AddMass(double factor, const Vector & x, double level, Vector & out) const
{
  m_Solver.workers.ForItems(
    m_Solver.graph.count, [&, scale = static_cast<float>(factor), mean = static_cast<float>(level)](std::ptrdiff_t i) {
      out[i] += scale * MassAt(i) * (x[i] - mean);
    });
}

void
Ratio::Descent(double lambda, const Vector & x, Vector & out) const
{
  m_Solver.Pass(Sweep::Residual, m_Sink, x, m_ToObject, out);
  if (lambda != 0.0)
  {
    AddMass(lambda, x, Level(x), out);
  }
  if (tilt != 0.0)
  {
    Blend(m_Solver.workers, -tilt, Mass(), 1.0, out);
  }
}

void
Ratio::Curve(double lambda, const Vector & direction, Vector & out) const
{
  m_Solver.Pass(Sweep::Product, m_Sink, direction, direction, out);
  if (lambda != 0.0)
  {
    // The level's share is the rank-one term R R' / V, which is never formed.
    const double shift = fixedLevel ? 0.0 : Weigh(direction) / (m_FreeMass + objectMass + restMass);
    AddMass(-lambda, direction, shift, out);
  }
}
} // namespace varseg::normalized_cut
