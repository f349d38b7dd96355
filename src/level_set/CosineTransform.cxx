// SPDX-License-Identifier: Apache-2.0
#include "level_set/CosineTransform.h"

#include <cmath>
#include <stdexcept>

#ifdef VARSEG_HAS_FFTW
#  include <fftw3.h>

#  include <mutex>

namespace varseg::level_set
{
namespace
{
/** A transform of one line. A planner that measures would not be repeatable. FFTW's own lock on the planner also holds
 * off ITK and the rest of the host. */
class Plan
{
public:
  Plan(std::ptrdiff_t length, fftwf_r2r_kind kind)
  {
    static std::once_flag once;
    std::call_once(once, fftwf_make_planner_thread_safe);
    Field line(length);
    m_Plan =
      fftwf_plan_r2r_1d(static_cast<int>(length), line.data(), line.data(), kind, FFTW_ESTIMATE | FFTW_UNALIGNED);
  }
  Plan(const Plan &) = delete;
  Plan &
  operator=(const Plan &) = delete;
  ~Plan() { fftwf_destroy_plan(m_Plan); }

  void
  Apply(float * line) const
  {
    fftwf_execute_r2r(m_Plan, line, line);
  }

private:
  fftwf_plan m_Plan;
};

void
Transform(const Workers & workers, const Lattice & lattice, fftwf_r2r_kind kind, Field & values)
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const std::ptrdiff_t length = lattice.size[axis];
    const std::ptrdiff_t stride = lattice.stride[axis];
    const Plan           plan(length, kind);
    workers.ForBlocks(
      lattice.count / length, 1 + Workers::voxelsPerBlock / length, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
        Field line(length);
        for (std::ptrdiff_t number = begin; number < end; ++number)
        {
          float * first = &values[number / stride * stride * length + number % stride];
          for (std::ptrdiff_t i = 0; i < length; ++i)
          {
            line[i] = first[i * stride];
          }
          plan.Apply(line.data());
          for (std::ptrdiff_t i = 0; i < length; ++i)
          {
            first[i * stride] = line[i];
          }
        }
      });
  }
}
} // namespace

bool
HasCosineTransform()
{
  return true;
}

void
SolveByCosineTransform(const Workers & workers, const Lattice & lattice, Field & values)
{
  constexpr double                              pi = 3.141592653589793;
  std::array<std::vector<double>, maxDimension> eigenvalues;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    for (std::ptrdiff_t k = 0; k < lattice.size[axis]; ++k)
    {
      eigenvalues[axis].push_back(
        (2.0 - 2.0 * std::cos(pi * static_cast<double>(k) / static_cast<double>(lattice.size[axis]))) *
        std::pow(lattice.SmallestSpacing() / lattice.spacing[axis], 2));
    }
  }
  // There and back, FFTW multiplies by twice each length.
  const double gain = std::ldexp(static_cast<double>(lattice.count), lattice.dimension);
  Transform(workers, lattice, FFTW_REDFT10, values);
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, const Index & index) {
    double ofRow = 1.0;
    for (int axis = 1; axis < lattice.dimension; ++axis)
    {
      ofRow += eigenvalues[axis][index[axis]];
    }
    for (std::ptrdiff_t x = 0; x < lattice.size[0]; ++x)
    {
      values[offset + x] /= static_cast<float>(gain * (ofRow + eigenvalues[0][x]));
    }
  });
  Transform(workers, lattice, FFTW_REDFT01, values);
}
} // namespace varseg::level_set
#else
namespace varseg::level_set
{
bool
HasCosineTransform()
{
  return false;
}

void
SolveByCosineTransform(const Workers &, const Lattice &, Field &)
{
  throw std::logic_error("this build has no cosine transform");
}
} // namespace varseg::level_set
#endif
