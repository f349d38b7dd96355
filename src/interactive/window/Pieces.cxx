// SPDX-License-Identifier: Apache-2.0
#include "interactive/window/Pieces.h"

#include "grid/Distance.h"
#include "interactive/Policy.h"

namespace varseg::interactive
{
std::vector<Index>
FewOf(const std::vector<Index> & voxels)
{
  std::vector<Index> few(std::min<std::size_t>(voxels.size(), 14));
  for (std::size_t i = 0; i < few.size(); ++i)
  {
    few[i] = voxels[i * voxels.size() / few.size()];
  }
  return few;
}

std::vector<Index>
PointersInto(const Lattice & scan, const Patch & mistake)
{
  const Patch        padded = mistake.Within(scan, scan.Grown(mistake.box, scan.SmallestSpacing()));
  const Field        distance = SignedDistance(Workers(), padded.lattice, padded.values.data(), 1e6F);
  const float        deepest = *std::min_element(distance.begin(), distance.end());
  std::vector<Index> deep;
  padded.ForEach([&](const Index & voxel) {
    if (distance[padded.Find(voxel)] <= 0.7F * deepest)
    {
      deep.push_back(voxel);
    }
  });
  return FewOf(deep);
}

Patch
FirstPiece(const Lattice & scan, const Patch & patch)
{
  const std::ptrdiff_t first = patch.values[0] != 0 ? 0 : EndOfRun(patch.values.data(), 0, patch.lattice.count);
  return PiecesAt(patch, PatchOf(scan, { Sum(patch.lattice.IndexOf(first), patch.box.begin) })).Trimmed();
}

Patch
WithoutCrumbs(Patch patch, const Patch & held)
{
  if (patch.IsEmpty())
  {
    return patch;
  }
  const Patch marked = PiecesAt(patch, held);
  KeepLarge(Workers(), patch.lattice, policy.crumbShare, patch.values.data());
  return Union(patch.lattice, patch, marked);
}

Patch
WithoutSevered(const Lattice & scan, const Patch & before, const Patch & cut, const Patch & held)
{
  const Patch touched = PiecesAt(before, cut);
  return Union(scan, Difference(before, touched), WithoutCrumbs(Difference(touched, cut), held));
}

std::vector<Patch>
LargePieces(const Patch & patch, std::size_t most)
{
  std::vector<Patch> pieces;
  for (Patch left = WithoutCrumbs(patch); !left.IsEmpty() && pieces.size() < most;)
  {
    pieces.push_back(FirstPiece(patch.lattice, left));
    left = Difference(std::move(left), pieces.back());
  }
  return pieces;
}
} // namespace varseg::interactive
