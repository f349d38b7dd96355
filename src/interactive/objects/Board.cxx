// SPDX-License-Identifier: Apache-2.0
#include "interactive/objects/Board.h"

namespace varseg::interactive
{
namespace
{
/** Takes the patch's voxels out of the mask, and returns those that it had. */
Patch
TakeOut(const Lattice & scan, const Patch & patch, std::shared_ptr<const PackedMask> & mask)
{
  Patch shared = mask->SharedWith(scan, patch);
  if (!shared.values.empty())
  {
    mask = std::make_shared<PackedMask>(Difference(mask->Unpacked(scan), shared).Trimmed());
  }
  return shared;
}

void
DropRepaid(std::vector<Loan> & loans)
{
  loans.erase(std::remove_if(loans.begin(), loans.end(), [](const Loan & loan) { return loan.voxels->Count() == 0; }),
              loans.end());
}
} // namespace

const PackedMask *
Board::Find(std::int64_t label) const
{
  const auto found = objects.find(label);
  return found == objects.end() ? nullptr : found->second.get();
}

Patch
Board::MaskOf(const Lattice & scan, std::int64_t label) const
{
  const PackedMask * mask = Find(label);
  return mask ? mask->Unpacked(scan) : Patch();
}

std::int64_t
Board::OwnerOf(const Lattice & scan, const Index & voxel) const
{
  const auto owner = std::find_if(
    objects.begin(), objects.end(), [&](const auto & object) { return object.second->Holds(scan, voxel); });
  return owner == objects.end() ? 0 : owner->first;
}

void
Board::Put(const Lattice & scan, std::int64_t label, const Patch & mask, const Wish & wish)
{
  Patch freed = loans.empty() ? Patch() : Difference(MaskOf(scan, label), mask).Trimmed();
  Forgive(scan, label, mask);
  for (auto loan = loans.rbegin(); loan != loans.rend(); ++loan)
  {
    if (Patch back = TakeOut(scan, freed, loan->voxels); !back.values.empty() && loan->lender != label)
    {
      back = wish(loan->lender, std::move(back));
      objects[loan->lender] = std::make_shared<PackedMask>(Union(scan, MaskOf(scan, loan->lender), back).Trimmed());
      freed = Difference(std::move(freed), back);
    }
  }
  DropRepaid(loans);
  for (auto & [other, voxels] : objects)
  {
    if (const Patch taken = other == label ? Patch() : TakeOut(scan, mask, voxels); !taken.values.empty())
    {
      loans.push_back({ other, std::make_shared<PackedMask>(taken) });
    }
  }
  objects[label] = std::make_shared<PackedMask>(mask.Trimmed());
}

void
Board::Overwrite(const Lattice & scan, std::int64_t label, const std::shared_ptr<const PackedMask> & mask)
{
  objects.erase(label);
  if (!mask)
  {
    return;
  }
  Patch voxels;
  for (auto & object : objects)
  {
    if (!Overlap(scan.dimension, object.second->GetBox(), mask->GetBox()).IsEmpty())
    {
      if (voxels.values.empty())
      {
        voxels = mask->Unpacked(scan);
      }
      TakeOut(scan, voxels, object.second);
    }
  }
  objects[label] = mask;
}

void
Board::Forgive(const Lattice & scan, std::int64_t label, const Patch & voxels)
{
  for (Loan & loan : loans)
  {
    if (label == 0 || loan.lender == label)
    {
      TakeOut(scan, voxels, loan.voxels);
    }
  }
  DropRepaid(loans);
}

void
Board::Forgive(std::int64_t label)
{
  loans.erase(std::remove_if(loans.begin(), loans.end(), [=](const Loan & loan) { return loan.lender == label; }),
              loans.end());
}
} // namespace varseg::interactive
