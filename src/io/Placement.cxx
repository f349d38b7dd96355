// SPDX-License-Identifier: Apache-2.0
#include "io/Placement.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Space.h"

#include <numeric>
#include <set>

namespace varseg
{
namespace
{
/** The distinct values other than 0, up to a number that no label image passes. */
std::set<double>
LabelsOf(const Volume & volume)
{
  std::set<double> labels;
  WithType(volume.scalar, volume.pixels.get(), [&, count = VoxelCount(volume.geometry)](const auto * values) {
    for (std::size_t i = 0; i < count && labels.size() < 1000; ++i)
    {
      if (std::abs(static_cast<double>(values[i])) > 0.0 && (i == 0 || values[i] != values[i - 1]))
      {
        labels.insert(static_cast<double>(values[i]));
      }
    }
  });
  return labels;
}

void
WarnOfLostLabels(const Volume & source, const Volume & placed, Remarks & remarks)
{
  const std::set<double> before = LabelsOf(source);
  const std::set<double> after = LabelsOf(placed);
  std::vector<double>    lost;
  std::set_difference(before.begin(), before.end(), after.begin(), after.end(), std::back_inserter(lost));
  if (!lost.empty() && before.size() < 1000)
  {
    remarks.warnings.push_back(
      Text("The labels ", lost, " of ", source.name, " fall between the image's voxels or outside it, and were lost."));
  }
}

[[noreturn]] void
RefuseSize(const Volume & volume, const Volume & image, const char * remedy)
{
  Fail(volume.name, " has the size ", volume.geometry.size, " and ", image.name, " has ", image.geometry.size, remedy);
}

std::vector<std::size_t>
LongAxes(std::vector<std::size_t> size)
{
  size.erase(std::remove(size.begin(), size.end(), 1), size.end());
  return size;
}

/** Whether the two are one grid although their headers cannot say so: a picture, an array or a TIFF has no position,
 * and a plane none along the third axis. */
bool
SharesGridByConvention(const Volume & volume, const Volume & image, Remarks & remarks)
{
  const std::size_t axes = std::max(volume.Dimension(), image.Dimension());
  const bool        isSameSize = WithDimension(volume.geometry, axes).size == WithDimension(image.geometry, axes).size;
  const bool        lacksPosition = !volume.hasPosition || !image.hasPosition;
  const bool        lacksOrigin = !volume.hasOrigin || !image.hasOrigin;
  // One TIFF may call its planes slices, and another time points.
  if (lacksOrigin && LongAxes(volume.geometry.size) == LongAxes(image.geometry.size) &&
      WithDimension(volume.geometry, 2).size == WithDimension(image.geometry, 2).size)
  {
    if (!lacksPosition &&
        !GridDifference(WithDimension(volume.geometry, axes), WithDimension(image.geometry, axes)).empty())
    {
      remarks.notices.push_back(volume.name +
                                " was matched to the image voxel by voxel, since a TIFF has no position.");
    }
    return true;
  }
  if (lacksPosition && !isSameSize)
  {
    RefuseSize(
      volume,
      image,
      " (fastest axis first). A PNG, JPEG or bare array has no position to place it by, so make the sizes equal.");
  }
  if (!volume.hasOrigin && !image.hasOrigin && volume.statesUnit != image.statesUnit &&
      WithDimension(volume.geometry, 3).size != WithDimension(image.geometry, 3).size)
  {
    RefuseSize(volume, image, ". Only one of the TIFFs has a voxel size, so make the sizes equal.");
  }
  return isSameSize && (lacksPosition || std::min(volume.Dimension(), image.Dimension()) < axes);
}

/** Its own grid first, then those that other programs give it. */
std::vector<Geometry>
GridsOf(const Volume & volume)
{
  std::vector<Geometry> grids{ volume.geometry };
  for (const Geometry & other : volume.otherGrids)
  {
    grids.push_back(WithDimension(other, volume.Dimension()));
    grids.back().size = volume.geometry.size;
  }
  return grids;
}

enum class Fit
{
  None,
  Scale,
  Lattice,
  Same
};

Fit
FitOf(const Geometry & grid, const Geometry & ofImage, bool comparesScale)
{
  const Geometry target = WithDimension(ofImage, grid.size.size());
  if (GridDifference(grid, target).empty())
  {
    return Fit::Same;
  }
  if (ShareALattice(grid, target))
  {
    return Fit::Lattice;
  }
  const auto finest = [](const Geometry & each) {
    return *std::min_element(each.spacing.begin(), each.spacing.begin() + std::min<std::size_t>(each.size.size(), 3));
  };
  // Units differ by a factor of 10 or more.
  return comparesScale && std::abs(std::log(finest(grid) / finest(target))) < std::log(4.0) ? Fit::Scale : Fit::None;
}

/** Gives the volume the grid, and returns that of the image, under which the two fit best. */
Geometry
ChooseGrids(Volume & volume, const Volume & image, Remarks & remarks)
{
  const std::vector<Geometry> own = GridsOf(volume);
  const std::vector<Geometry> targets = GridsOf(image);
  Fit                         best = Fit::None;
  std::size_t                 chosen = 0;
  for (std::size_t pair = 0; pair < own.size() * targets.size(); ++pair)
  {
    const Fit fit = FitOf(own[pair % own.size()], targets[pair / own.size()], volume.statesUnit != image.statesUnit);
    chosen = fit > best ? pair : chosen;
    best = std::max(best, fit);
  }
  if (chosen > 0)
  {
    remarks.notices.push_back(
      volume.name + " fits " + image.name +
      " as another program reads them, by a NIfTI's other form or without the unit, and was placed so.");
  }
  volume.geometry = own[chosen % own.size()];
  return targets[chosen / own.size()];
}

/** Whether it has the image's size, no origin and no rotation, and the image's spacing or none: as an array is saved.
 */
bool
HasLostHeader(const Volume & volume, const Volume & image)
{
  const Geometry & grid = volume.geometry;
  const Geometry   own = WithDimension(image.geometry, grid.size.size());
  const Geometry   plain = PlainGeometry(grid.size);
  const auto       areEqual = [](const std::vector<double> & a, const std::vector<double> & b) {
    return std::equal(
      a.begin(), a.end(), b.begin(), [](double x, double y) { return std::abs(std::abs(x) - y) <= 1e-4 * y; });
  };
  return grid.size == own.size && grid.origin == plain.origin && areEqual(grid.direction, plain.direction) &&
         (areEqual(grid.spacing, plain.spacing) || areEqual(grid.spacing, own.spacing));
}

/** Other programs stack uneven frames as if they were even. A mask that was made so has one slice for each frame, and
 * is spread as the frames were. Nothing for any other. */
std::optional<Volume>
SpreadOverFrames(const Volume & volume, const Volume & image)
{
  const Geometry                 grid = WithDimension(image.geometry, 3);
  const std::vector<std::size_t> bounds = image.dicom.FrameBounds(grid.size[2]);
  const std::size_t              frames = bounds.size() - 1;
  if (frames == grid.size[2] || frames < 2 || volume.Dimension() != 3)
  {
    return std::nullopt;
  }
  const double meanGap = static_cast<double>(grid.size[2] - 1) / static_cast<double>(frames - 1);
  const double firstGap =
    Length(image.dicom.slices[bounds[1]].position - image.dicom.slices[0].position) / grid.spacing[2];
  for (const double gap : { meanGap, firstGap })
  {
    Geometry stacked = grid;
    stacked.size[2] = frames;
    stacked.spacing[2] *= gap;
    if (!std::is_permutation(stacked.size.begin(), stacked.size.end(), volume.geometry.size.begin()) ||
        !ShareALattice(volume.geometry, stacked))
    {
      continue;
    }
    const Volume      own = Resampled(volume, stacked, Sampling::Nearest);
    const std::size_t bytes = own.Bytes() / frames;
    Volume            spread = volume;
    spread.geometry = grid;
    spread.otherGrids.clear();
    spread.pixels = Volume(grid, volume.scalar).pixels;
    for (std::size_t slice = 0, frame = 0; slice < grid.size[2]; ++slice)
    {
      frame += static_cast<std::size_t>(slice == bounds[frame + 1]);
      std::copy_n(own.Data<char>() + frame * bytes, bytes, spread.Data<char>() + slice * bytes);
    }
    return spread;
  }
  return std::nullopt;
}

/** It no longer lies where its file says. */
Volume
OnGridOf(Volume volume, const Volume & image)
{
  volume.geometry = image.geometry;
  volume.otherGrids.clear();
  return volume;
}

bool
HasSizeOfOneTime(const Volume & volume, const Volume & image)
{
  return image.Dimension() == 4 && volume.geometry.size == WithDimension(image.geometry, 3).size;
}

/** Voxel by voxel. One that has the size of a time point serves each. */
Volume
MatchedTo(const Volume & volume, const Volume & image)
{
  Volume matched = OnGridOf(volume, image);
  if (HasSizeOfOneTime(volume, image))
  {
    matched.pixels = Volume(image.geometry, volume.scalar, volume.channels).pixels;
    for (std::size_t time = 0; time < image.geometry.size[3]; ++time)
    {
      std::copy_n(volume.Data<char>(), volume.Bytes(), matched.Data<char>() + time * volume.Bytes());
    }
  }
  return matched;
}

/** Nothing if the volume has the image's voxels. Else it gets the grid, and returns that of the image, by which the two
 * are to be placed. */
std::optional<Geometry>
GridToPlaceOn(Volume & volume, const Volume & image, Remarks & remarks)
{
  if (const auto spread = SpreadOverFrames(volume, image))
  {
    remarks.notices.push_back(volume.name +
                              " has a slice for each of the image's uneven frames, and was matched to them.");
    volume = *spread;
  }
  if (HasSizeOfOneTime(volume, image) && (!volume.hasPosition || !image.hasPosition ||
                                          GridDifference(volume.geometry, WithDimension(image.geometry, 3)).empty()))
  {
    return std::nullopt;
  }
  if (SharesGridByConvention(volume, image, remarks) || GridDifference(volume.geometry, image.geometry).empty())
  {
    return std::nullopt;
  }
  if (image.Dimension() > 4 ||
      (volume.Dimension() != image.Dimension() && !(volume.Dimension() == 3 && image.Dimension() == 4)))
  {
    RefuseSize(volume, image, ". Give images with the same number of axes, or pick a channel or time point.");
  }
  const bool isBare = HasLostHeader(volume, image);
  Geometry   target = ChooseGrids(volume, image, remarks);
  if (GridDifference(volume.geometry, target).empty())
  {
    return std::nullopt;
  }
  if (isBare)
  {
    remarks.warnings.push_back(volume.name +
                               " has the image's size but no origin or orientation, as if its header was lost, so it "
                               "was matched voxel by voxel. Check that its axes run as the image's do.");
    return std::nullopt;
  }
  return target;
}
} // namespace

Volume
Place(Volume volume, const Volume & image, Sampling sampling, Remarks & remarks)
{
  const std::optional<Geometry> target = GridToPlaceOn(volume, image, remarks);
  if (!target)
  {
    return MatchedTo(volume, image);
  }
  if (sampling == Sampling::Linear)
  {
    volume = volume.As(Scalar::Float);
  }
  Volume placed = OnGridOf(volume, image);
  placed.pixels = Volume(image.geometry, volume.scalar).pixels;
  const std::ptrdiff_t covered = Resample(volume, *target, sampling, placed);
  // Slicer saves an empty segmentation as one voxel anywhere.
  if (VoxelCount(volume.geometry) == 1 && LabelsOf(volume).empty())
  {
    return placed;
  }
  if (covered == 0)
  {
    Fail(volume.name,
         " does not overlap ",
         image.name,
         ": their origins are ",
         volume.geometry.origin,
         " and ",
         image.geometry.origin,
         ". Register them first.");
  }
  const double percent =
    std::round(1000.0 * static_cast<double>(covered) / static_cast<double>(VoxelCount(image.geometry))) / 10;
  remarks.notices.push_back(Text(
    volume.name, " is on another grid and was placed by physical position; it covers ", percent, "% of the image."));
  if (sampling == Sampling::Nearest)
  {
    WarnOfLostLabels(volume, placed, remarks);
  }
  return placed;
}

Volume
Locate(const Volume & volume, const Volume & image, Remarks & remarks)
{
  Volume     located = volume;
  Remarks    said;
  const auto target = GridToPlaceOn(located, image, said);
  // It goes with another reading of the image's header, which only the image's own voxels can stand for.
  if (target && !GridDifference(*target, image.geometry).empty())
  {
    return Place(volume, image, Sampling::Nearest, remarks);
  }
  remarks.Add(said);
  return target ? located : MatchedTo(located, image);
}
} // namespace varseg
