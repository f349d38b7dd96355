#include "grid/Restraint.h"

#include "grid/Distance.h"
#include "grid/Inputs.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "statistics/Quantiles.h"
#include "statistics/Sample.h"

#include <cmath>
#include <optional>

namespace varseg
{
namespace
{
/** In the smallest spacing: how far out the surroundings reach, and how far in the interior begins. */
constexpr double surroundingsWidth = 4.0;
constexpr double interiorDepth = 2.0;

/** Whether the mask changes within `reach` of the smallest spacings along some axis. One step always counts. */
bool
ChangesNear(const Lattice & lattice, const Mask & mask, std::ptrdiff_t offset, const Index & index, double reach)
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const std::ptrdiff_t steps = std::lround(reach * lattice.SmallestSpacing() / lattice.spacing[axis]);
    for (const std::ptrdiff_t step : { -std::max<std::ptrdiff_t>(steps, 1), std::max<std::ptrdiff_t>(steps, 1) })
    {
      if (index[axis] + step >= 0 && index[axis] + step < lattice.size[axis] &&
          mask[offset + step * lattice.stride[axis]] != mask[offset])
      {
        return true;
      }
    }
  }
  return false;
}

float
GradientAt(const Lattice & lattice, const Field & plane, std::ptrdiff_t offset, const Index & index)
{
  double squared = 0.0;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    const float before = plane[offset - (index[axis] > 0 ? lattice.stride[axis] : 0)];
    const float after = plane[offset + (index[axis] + 1 < lattice.size[axis] ? lattice.stride[axis] : 0)];
    squared += std::pow((after - before) / lattice.spacing[axis], 2);
  }
  return static_cast<float>(std::sqrt(squared));
}

/** Both are sorted. */
double
KolmogorovDistance(const std::vector<float> & one, const std::vector<float> & other)
{
  const auto shareUpTo = [](const std::vector<float> & values, float value) {
    return static_cast<double>(std::upper_bound(values.begin(), values.end(), value) - values.begin()) /
           static_cast<double>(values.size());
  };
  constexpr std::ptrdiff_t thresholds = 100;
  double                   largest = 0.0;
  for (const std::vector<float> * values : { &one, &other })
  {
    ForSample(static_cast<std::ptrdiff_t>(values->size()), thresholds, [&](std::ptrdiff_t rank) {
      largest = std::max(largest, std::abs(shareUpTo(one, (*values)[rank]) - shareUpTo(other, (*values)[rank])));
    });
  }
  return largest;
}

/** The share of `others` that is of the same tissue as `own`. Half of that lies beyond `own`'s median. Both are sorted.
 */
double
ShareAlike(const std::vector<float> & own, const std::vector<float> & others)
{
  const float median = own[own.size() / 2];
  const auto  beyond = median > others[others.size() / 2]
                         ? others.end() - std::upper_bound(others.begin(), others.end(), median)
                         : std::lower_bound(others.begin(), others.end(), median) - others.begin();
  return 2.0 * static_cast<double>(beyond) / static_cast<double>(others.size());
}

/** Nothing, if the object is too small or too cramped to judge. */
std::optional<Backing>
BackingIn(const WorkingBox & box, const Field & plane, const Mask & start, const Mask & result)
{
  constexpr std::ptrdiff_t enough = 20000;
  const Lattice &          lattice = box.GetLattice();
  std::vector<float>       inside, outside, interior, onStart, onResult;
  double                   gained = 0.0, lost = 0.0;
  ForSample(lattice.count, enough, [&](std::ptrdiff_t offset) {
    const Index index = lattice.IndexOf(offset);
    const auto  noteGradient = [&](std::vector<float> & list) {
      list.push_back(GradientAt(lattice, plane, offset, index));
    };
    if (!box.IsInside(offset))
    {
      return;
    }
    if (start[offset] == result[offset] &&
        (result[offset] != 0 || ChangesNear(lattice, result, offset, index, surroundingsWidth)))
    {
      (result[offset] != 0 ? inside : outside).push_back(plane[offset]);
    }
    gained += result[offset] > start[offset];
    lost += result[offset] < start[offset];
    if (ChangesNear(lattice, start, offset, index, 1.0))
    {
      noteGradient(onStart);
    }
    if (ChangesNear(lattice, result, offset, index, 1.0))
    {
      noteGradient(onResult);
    }
    else if (result[offset] != 0 && !ChangesNear(lattice, result, offset, index, interiorDepth))
    {
      noteGradient(interior);
    }
  });
  if (inside.empty() || outside.empty() || interior.empty() || onStart.empty() || onResult.empty())
  {
    return std::nullopt;
  }
  constexpr double flat = 1e-9;
  const auto       mean = [](const std::vector<float> & values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  };
  std::sort(inside.begin(), inside.end());
  std::sort(outside.begin(), outside.end());
  return Backing{ KolmogorovDistance(inside, outside),
                  (gained * ShareAlike(inside, outside) + lost * ShareAlike(outside, inside)) /
                    std::max(gained + lost, 1.0),
                  Quantile(onResult, 0.5) / (Quantile(interior, 0.5) + flat),
                  mean(onResult) / (mean(onStart) + flat) };
}

/** By the channel that says most. */
double
TrustIn(const WorkingBox &                             box,
        const Mask &                                   start,
        const Mask &                                   result,
        const std::function<double(const Backing &)> & trust)
{
  Intensities image = ReadIntensities(box);
  double      best = image.isConstant ? 1.0 : 0.0; // Without an image, the other terms are all that was asked for.
  for (Field & plane : image.planes)
  {
    SmoothGaussian(box.GetWorkers(), box.GetLattice(), box.GetLattice().SmallestSpacing(), box.GetMask(), plane);
    const std::optional<Backing> backing = BackingIn(box, plane, start, result);
    best = std::max(best, backing ? trust(*backing) : 1.0);
  }
  return best;
}

Mask
PartWay(const Workers & workers, const Lattice & lattice, const Mask & from, const Mask & to, double share)
{
  const Field before = SignedDistance(workers, lattice, from.data());
  const Field after = SignedDistance(workers, lattice, to.data());
  const auto  toSurface = [half = 0.5 * lattice.SmallestSpacing()](double centers) {
    return centers - std::copysign(half, centers);
  };
  Mask between(lattice.count);
  workers.ForItems(lattice.count, [&](std::ptrdiff_t i) {
    between[i] = (1.0 - share) * toSurface(before[i]) + share * toSurface(after[i]) < 0.0;
  });
  return between;
}
} // namespace

Mask
Restrained(const WorkingBox &                             box,
           const Mask &                                   start,
           Mask                                           result,
           const std::function<double(const Backing &)> & trust,
           const std::function<bool(std::ptrdiff_t)> &    accepts,
           Monitor &                                      monitor)
{
  constexpr double leastDice = 0.6;
  constexpr double asGoodAsAll = 0.95;
  const Lattice &  whole = box.GetLattice();
  Box              bounds = BoundsOf(box.GetWorkers(), whole, start.data());
  bounds.Include(BoundsOf(box.GetWorkers(), whole, result.data()));
  bounds = whole.Grown(bounds, surroundingsWidth * whole.SmallestSpacing());
  const WorkingBox nearby = box.Cropped(bounds);
  const Mask       from = Crop(whole, start.data(), bounds);
  const Mask       to = Crop(whole, result.data(), bounds);
  const auto       shared = std::inner_product(from.begin(), from.end(), to.begin(), 0);
  const bool       isRefinement = 2.0 * shared > leastDice * static_cast<double>(CountOf(from) + CountOf(to));
  const double     share = isRefinement && from != to ? TrustIn(nearby, from, to, trust) : 1.0;
  monitor.Figure("trust", { 1.0 });
  if (share > asGoodAsAll)
  {
    return result;
  }
  const Mask between = PartWay(box.GetWorkers(), nearby.GetLattice(), from, to, share);
  if (between == to || !accepts(CountOf(between)))
  {
    return result;
  }
  Paste(whole, between.data(), bounds, result.data());
  monitor.Figure("trust", { share });
  const std::string text = Text("The image says little about this boundary, so it was moved only ",
                                std::round(100.0 * share),
                                "% of the way from the start. Turn restrain off to get the whole move.");
  share < 0.5 ? monitor.Warn(text) : box.GetJob().summary->notices.push_back(text);
  return result;
}
} // namespace varseg
