// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "interactive/marks/PackedMask.h"

#include <map>
#include <memory>

namespace varseg::interactive
{
using Objects = std::map<std::int64_t, std::shared_ptr<const PackedMask>>;

/** Voxels that were taken from an object. */
struct Loan
{
  std::int64_t                      lender;
  std::shared_ptr<const PackedMask> voxels;
};

/** All the objects at one moment. No two share a voxel, and copies share their masks. */
struct Board
{
  /** Which of the freed voxels a lender still wants. */
  using Wish = std::function<Patch(std::int64_t lender, Patch voxels)>;

  Objects objects;
  /** Oldest first. A freed voxel goes back to the newest that holds it. */
  std::vector<Loan> loans;

  /** Null if there is no such object. */
  const PackedMask *
  Find(std::int64_t label) const;
  Patch
  MaskOf(const Lattice & scan, std::int64_t label) const;
  /** The label at a voxel, or 0. */
  std::int64_t
  OwnerOf(const Lattice & scan, const Index & voxel) const;

  /** Gives an object this mask. It takes what others hold of that, and gives back what it no longer holds. */
  void
  Put(const Lattice & scan, std::int64_t label, const Patch & mask, const Wish & wish);
  /** The same with no loan made or repaid. Null removes the object. */
  void
  Overwrite(const Lattice & scan, std::int64_t label, const std::shared_ptr<const PackedMask> & mask);
  /** These voxels no longer go back to that object; or, for label 0, to any. */
  void
  Forgive(const Lattice & scan, std::int64_t label, const Patch & voxels);
  /** Nor do any others. */
  void
  Forgive(std::int64_t label);
};
} // namespace varseg::interactive
