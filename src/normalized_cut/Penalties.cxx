// SPDX-License-Identifier: Apache-2.0
#include "normalized_cut/Penalties.h"

#include "grid/Message.h"

namespace varseg::normalized_cut
{
namespace
{
class RowPenalty : public Penalty
{
public:
  RowPenalty(Row row, double compliance)
    : Penalty(row.name)
    , m_Row(std::move(row))
    , m_Compliance(compliance)
  {
    for (const auto & term : m_Row.terms)
    {
      m_Length += std::abs(term.second);
    }
  }

  void
  Pull(const Vector & x, Vector & descent) override
  {
    const double shifted = Times(x) + m_Multiplier / Stiffness();
    m_Force = Stiffness() * (shifted - std::clamp(shifted, m_Row.lower, m_Row.upper));
    if (m_Force != 0.0)
    {
      AddTo(-m_Force, descent);
    }
  }

  void
  AddDiagonal(Vector & sink) override
  {
    if (IsActive() && m_Row.terms.size() <= longestShortRow)
    {
      for (const auto & [voxel, coefficient] : m_Row.terms)
      {
        sink[voxel] += static_cast<float>(Stiffness()) * coefficient * coefficient;
      }
    }
  }

  void
  Curve(const Vector & direction, Vector & out) override
  {
    if (IsActive())
    {
      AddTo(Stiffness() * Times(direction), out);
    }
  }

  double
  UpdateMultiplier() override
  {
    return std::abs(m_Force - std::exchange(m_Multiplier, m_Force)) / (Stiffness() * m_Length);
  }

private:
  double
  Stiffness() const
  {
    return gain / m_Compliance;
  }
  bool
  IsActive() const
  {
    return m_Force != 0.0 || m_Row.lower == m_Row.upper;
  }
  double
  Times(const Vector & x) const
  {
    double sum = 0.0;
    for (const auto & [voxel, coefficient] : m_Row.terms)
    {
      sum += static_cast<double>(coefficient) * x[voxel];
    }
    return sum;
  }
  void
  AddTo(double factor, Vector & out) const
  {
    for (const auto & [voxel, coefficient] : m_Row.terms)
    {
      out[voxel] += static_cast<float>(factor * coefficient);
    }
  }

  Row    m_Row;
  double m_Compliance;
  double m_Length{ 0.0 };
  double m_Multiplier{ 0.0 };
  double m_Force{ 0.0 };
};

/** Forces and multipliers are kept for a unit of mass. */
class BoxPenalty : public Penalty
{
public:
  BoxPenalty(const Solver & solver, const Vector & mass)
    : Penalty("the box")
    , m_Workers(solver.workers)
    , m_Mass(mass)
    , m_Multiplier(mass.Size())
    , m_Force(mass.Size())
  {
    gain = 1.0;
  }

  void
  Pull(const Vector & x, Vector & descent) override
  {
    m_Workers.ForItems(m_Mass.Size(), [&, stiffness = static_cast<float>(gain)](std::ptrdiff_t i) {
      const float shifted = x[i] + m_Multiplier[i] / stiffness;
      m_Force[i] = stiffness * (shifted - std::clamp(shifted, 0.0F, 1.0F));
      descent[i] -= m_Mass[i] * m_Force[i];
    });
  }

  void
  AddDiagonal(Vector & sink) override
  {
    m_Workers.ForItems(m_Mass.Size(), [&](std::ptrdiff_t i) { sink[i] += Stiffness(i); });
  }

  void
  Curve(const Vector & direction, Vector & out) override
  {
    m_Workers.ForItems(m_Mass.Size(), [&](std::ptrdiff_t i) { out[i] += Stiffness(i) * direction[i]; });
  }

  double
  UpdateMultiplier() override
  {
    float largest = 0.0F;
    for (std::ptrdiff_t i = 0; i < m_Mass.Size(); ++i)
    {
      largest = std::max(largest, std::abs(m_Force[i] - std::exchange(m_Multiplier[i], m_Force[i])));
    }
    return largest / gain;
  }

private:
  float
  Stiffness(std::ptrdiff_t i) const
  {
    return m_Force[i] != 0.0F ? static_cast<float>(gain) * m_Mass[i] : 0.0F;
  }

  Workers        m_Workers;
  const Vector & m_Mass;
  Vector         m_Multiplier, m_Force;
};

class FunctionPenalty : public Penalty
{
public:
  FunctionPenalty(Solver & solver, ConvexFunction function)
    : Penalty(function.name)
    , m_Solver(solver)
    , m_Function(std::move(function))
    , m_Gradient(solver.graph.count)
    , m_Bend(solver.graph.count)
  {}

  void
  Pull(const Vector & x, Vector & descent) override
  {
    m_Point = x;
    const double value = m_Function.evaluate(x, m_Gradient);
    if (value > 0.0 && m_Compliance == 0.0)
    {
      m_Compliance = m_Solver.Compliance(m_Gradient);
      if (!(m_Compliance > 0.0))
      {
        Fail("No solution meets ", name, ": it contradicts the seeds, or is above 0 everywhere. Loosen it or drop it.");
      }
    }
    m_Force = m_Compliance > 0.0 ? std::max(m_Multiplier + Stiffness() * value, 0.0) : 0.0;
    Blend(m_Solver.workers, -m_Force, m_Gradient, 1.0, descent);
  }

  /** The curvature along the gradient stands for all of it, as is exact for a ball. */
  void
  AddDiagonal(Vector & sink) override
  {
    if (const double squares = m_Force > 0.0 ? Dot(m_Solver.workers, m_Gradient, m_Gradient) : 0.0; squares > 0.0)
    {
      Bend(m_Gradient);
      const auto curvature =
        static_cast<float>(m_Force * std::max(Dot(m_Solver.workers, m_Gradient, m_Bend), 0.0) / squares);
      m_Solver.workers.ForItems(m_Gradient.Size(),
                                [&](std::ptrdiff_t i) { sink[i] += m_Gradient[i] != 0.0F ? curvature : 0.0F; });
    }
  }

  void
  Curve(const Vector & direction, Vector & out) override
  {
    if (m_Force > 0.0)
    {
      Bend(direction);
      Blend(m_Solver.workers, m_Force, m_Bend, 1.0, out);
      Blend(m_Solver.workers, Stiffness() * Dot(m_Solver.workers, m_Gradient, direction), m_Gradient, 1.0, out);
    }
  }

  double
  UpdateMultiplier() override
  {
    const double change = std::abs(m_Force - std::exchange(m_Multiplier, m_Force));
    const double length =
      m_Solver.workers.SumItems(m_Gradient.Size(), [&](std::ptrdiff_t i) { return std::abs(m_Gradient[i]); });
    return change == 0.0 ? 0.0 : change / (Stiffness() * std::max(length, 1e-30));
  }

private:
  double
  Stiffness() const
  {
    return gain / m_Compliance;
  }

  /** The function's Hessian times a direction, from the difference of two gradients. */
  void
  Bend(const Vector & direction)
  {
    constexpr double farthestMove = 0.01;
    const auto [lowest, highest] = std::minmax_element(direction.Data(), direction.Data() + direction.Size());
    const double step = farthestMove / std::max({ -*lowest, *highest, 1e-20F });
    m_Moved = m_Point;
    Blend(m_Solver.workers, step, direction, 1.0, m_Moved);
    m_Function.evaluate(m_Moved, m_Bend);
    Blend(m_Solver.workers, -1.0 / step, m_Gradient, 1.0 / step, m_Bend);
  }

  Solver &       m_Solver;
  ConvexFunction m_Function;
  Vector         m_Point, m_Moved, m_Gradient, m_Bend;
  /** 0 until the constraint is first broken. */
  double m_Compliance{ 0.0 };
  double m_Multiplier{ 0.0 };
  double m_Force{ 0.0 };
};
} // namespace

std::unique_ptr<Penalty>
MakeRowPenalty(Row row, double compliance)
{
  return std::make_unique<RowPenalty>(std::move(row), compliance);
}

std::unique_ptr<Penalty>
MakeBoxPenalty(const Solver & solver, const Vector & mass)
{
  return std::make_unique<BoxPenalty>(solver, mass);
}

std::unique_ptr<Penalty>
MakeFunctionPenalty(Solver & solver, ConvexFunction function)
{
  return std::make_unique<FunctionPenalty>(solver, std::move(function));
}
} // namespace varseg::normalized_cut
