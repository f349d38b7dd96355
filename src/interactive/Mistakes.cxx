#include "interactive/Mistakes.h"

#include "grid/Distance.h"
#include "grid/Restraint.h"

#include <cmath>

namespace varseg::interactive
{
namespace
{
std::vector<std::ptrdiff_t>
SizesOf(const Components & pieces)
{
  std::vector<std::ptrdiff_t> sizes(pieces.count + 1, 0);
  std::for_each(pieces.ids.begin(), pieces.ids.end(), [&](std::int32_t id) { sizes[id] += static_cast<int>(id > 0); });
  return sizes;
}
} // namespace

std::vector<Index>
PointersInto(const Lattice & scan, const Patch & mistake)
{
  constexpr std::size_t most = 14;
  const Patch           padded = mistake.Within(scan, scan.Grown(mistake.box, scan.SmallestSpacing()));
  const Field           distance = SignedDistance(Workers(), padded.lattice, padded.values.data(), 1e6F);
  const float           deepest = *std::min_element(distance.begin(), distance.end());
  std::vector<Index>    deep;
  padded.ForEach([&](const Index & voxel) {
    if (distance[padded.Find(voxel)] <= 0.7F * deepest)
    {
      deep.push_back(voxel);
    }
  });
  std::vector<Index> pointers;
  for (std::size_t i = 0; i < std::min(most, deep.size()); ++i)
  {
    pointers.push_back(deep[i * deep.size() / std::min(most, deep.size())]);
  }
  return pointers;
}

Patch
FirstPiece(const Lattice & scan, const Patch & patch)
{
  const std::ptrdiff_t first = patch.values[0] != 0 ? 0 : EndOfRun(patch.values.data(), 0, patch.lattice.count);
  return PiecesAt(patch, PatchOf(scan, { Sum(patch.lattice.IndexOf(first), patch.box.begin) })).Trimmed();
}

Patch
WithoutSevered(const Lattice & scan, const Patch & before, const Patch & cut, const Patch & held)
{
  const Patch      touched = PiecesAt(before, cut);
  Patch            left = Difference(touched, cut);
  const Components pieces = FindComponents(Workers(), left.lattice, left.values.data());
  if (pieces.count > 1)
  {
    const std::vector<std::ptrdiff_t> sizes = SizesOf(pieces);
    const Patch                       marked = PiecesAt(left, held);
    const std::ptrdiff_t              largest = *std::max_element(sizes.begin(), sizes.end());
    const double                      least = 0.25 * static_cast<double>(largest);
    for (std::ptrdiff_t i = 0; i < left.lattice.count; ++i)
    {
      left.values[i] = marked.values[i] != 0 || static_cast<double>(sizes[pieces.ids[i]]) > least;
    }
  }
  return Union(scan, Difference(before, touched), left);
}

std::vector<Patch>
LargePieces(const Patch & patch, double share, std::size_t most)
{
  std::vector<Patch> large;
  if (patch.IsEmpty())
  {
    return large;
  }
  const Components                  pieces = FindComponents(Workers(), patch.lattice, patch.values.data());
  const std::vector<std::ptrdiff_t> sizes = SizesOf(pieces);
  const double                      least = share * static_cast<double>(*std::max_element(sizes.begin(), sizes.end()));
  for (std::int32_t id = 1; id <= pieces.count && large.size() < most; ++id)
  {
    if (static_cast<double>(sizes[id]) >= least)
    {
      Patch piece = patch;
      std::transform(
        pieces.ids.begin(), pieces.ids.end(), piece.values.begin(), [=](std::int32_t own) { return own == id; });
      large.push_back(piece.Trimmed());
    }
  }
  return large;
}

void
DoubtFarChanges(const Workers & workers,
                const Patch &   last,
                double          support,
                const Index &   click,
                bool            adds,
                Draft &         draft)
{
  // The likely mistake is a cone: three times as thick as the click is deep, and about seven times as far round it.
  // Where the object has clear edges the proposer is seldom wrong, and the cone is far wider.
  constexpr double thickness = 3.0;
  constexpr double thinningByGuess = 0.42;
  constexpr double thinningByEdges = 0.15;
  const double     thinning = thinningByGuess + (thinningByEdges - thinningByGuess) * Ramp(support, 0.55, 0.7);
  constexpr double hardestPower = 100.0;
  // A mistake that is deeper than so many voxels is plainly large.
  constexpr double deepest = 12.0;
  const Lattice &  lattice = last.lattice;
  const auto       limit = static_cast<float>(thickness * deepest * lattice.SmallestSpacing());
  const Field      distance = SignedDistance(workers, lattice, last.values.data(), limit);
  const double     depth = std::abs(distance[last.Find(click)]);
  if (thickness * depth >= limit)
  {
    return;
  }
  workers.ForRows(lattice, [&](std::ptrdiff_t offset, Index index) {
    for (; index[0] < lattice.size[0]; ++index[0], ++offset)
    {
      float &     probability = draft.probability[offset];
      const float change = adds ? probability : 1.0F - probability;
      if ((last.values[offset] != 0) == adds || change < 0.1F)
      {
        continue;
      }
      double squared = 0.0;
      for (int axis = 0; axis < lattice.dimension; ++axis)
      {
        squared +=
          std::pow(static_cast<double>(index[axis] + last.box.begin[axis] - click[axis]) * lattice.spacing[axis], 2);
      }
      const double reach = (std::abs(distance[offset]) + thinning * std::sqrt(squared)) / (thickness * depth);
      const auto   doubted = std::pow(change, static_cast<float>(1.0 + (hardestPower - 1.0) * Ramp(reach, 0.8, 1.1)));
      probability = adds ? doubted : 1.0F - doubted;
    }
  });
}

bool
PointsAtCore(const Workers &            workers,
             const Lattice &            scan,
             const Patch &              mask,
             const Index &              click,
             const std::vector<Index> & others)
{
  constexpr float coreFrom = 0.4F; // Of the greatest depth.
  const Patch     padded = mask.Within(scan, scan.Grown(mask.box, scan.SmallestSpacing()));
  const Field     distance = SignedDistance(workers, padded.lattice, padded.values.data());
  const auto      depthAt = [&](const Index & voxel) {
    return padded.Find(voxel) < 0 ? 0.0F : -distance[padded.Find(voxel)];
  };
  return depthAt(click) >= -coreFrom * *std::min_element(distance.begin(), distance.end()) &&
         std::all_of(
           others.begin(), others.end(), [&](const Index & other) { return depthAt(other) < depthAt(click); });
}

Patch
WithPlainMistakesMended(const Lattice & scan, const Patch & mask, const Draft & draft)
{
  // A plain mistake is thick beside the object, and the proposal is all but sure of it.
  constexpr double leastThickness = 0.13;
  constexpr float  certain = 0.45F;
  const Patch      proposed = Rounded(draft);
  Patch            mended = mask.Within(scan, proposed.box);
  const double     side = std::pow(static_cast<double>(mask.Count()) * scan.CellVolume(), 1.0 / scan.dimension);
  const double     thick =
    std::max(leastThickness * side, 1.5 * *std::max_element(scan.spacing.begin(), scan.spacing.end()));
  Patch sure = mended;
  for (std::size_t i = 0; i < sure.values.size(); ++i)
  {
    sure.values[i] = proposed.values[i] != mended.values[i] && std::abs(draft.probability[i] - 0.5F) > certain;
  }
  const auto  limit = static_cast<float>(2.0 * thick);
  const Field depth = SignedDistance(Workers(), sure.lattice, sure.values.data(), limit);
  Mask        cores(depth.size());
  std::transform(depth.begin(), depth.end(), cores.begin(), [=](float distance) { return distance <= -thick; });
  if (CountOf(cores) > 0)
  {
    const Field distance = SignedDistance(Workers(), sure.lattice, cores.data(), 2.0F * limit);
    for (std::size_t i = 0; i < distance.size(); ++i)
    {
      mended.values[i] = distance[i] < 1.5F * limit ? proposed.values[i] : mended.values[i];
    }
  }
  return mended.Trimmed();
}
} // namespace varseg::interactive
