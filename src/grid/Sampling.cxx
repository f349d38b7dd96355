// SPDX-License-Identifier: Apache-2.0
#include "grid/Sampling.h"

#include "grid/Scalars.h"

#include <cmath>
#include <limits>

namespace varseg
{
namespace
{
/** Calls visit(offset, values, mask) for each row of cells. `mask` is null if every cell is inside. */
template <typename Visit>
void
ForSampledRows(const WorkingBox & box,
               const ImageView &  view,
               const Sampling &   sampling,
               const Mask &       mask,
               unsigned int       channel,
               Visit &&           visit)
{
  const Lattice &      cells = sampling.lattice;
  const std::ptrdiff_t last = cells.size[0] - 1;
  const std::ptrdiff_t step = box.ImageStep() << sampling.halvings[0];
  box.GetWorkers().ForBlocks(cells.Rows(), Workers::RowsPerBlock(cells), [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Buffer<double> values(cells.size[0]);
    cells.ForRows(begin, end, [&](std::ptrdiff_t offset, Index cell) {
      ReadRow(view, box.ImageOffset(sampling.VoxelOf(cell)), last, channel, values.data(), step);
      cell[0] = last; // Its block may be cut short.
      ReadRow(view, box.ImageOffset(sampling.VoxelOf(cell)), 1, channel, &values[last]);
      visit(offset, values.data(), mask.empty() ? nullptr : &mask[offset]);
    });
  });
}

/** The image, and then the list "ChannelImage". */
std::vector<const ImageView *>
ViewsOf(const WorkingBox & box)
{
  std::vector<const ImageView *> views{ &box.GetJob().image };
  for (const std::string & name : box.Listed("ChannelImage"))
  {
    views.push_back(&box.GetJob().inputs.at(name));
  }
  return views;
}

void
AppendScale(const WorkingBox & box,
            const ImageView &  view,
            const Sampling &   sampling,
            const Mask &       mask,
            Intensities &      scale)
{
  constexpr double     infinity = std::numeric_limits<double>::infinity();
  const std::ptrdiff_t length = sampling.lattice.size[0];
  double               unit = 0.0;
  for (unsigned int channel = 0; channel < view.channels; ++channel)
  {
    std::vector<double> lows(sampling.lattice.Rows());
    std::vector<double> highs(lows.size());
    ForSampledRows(
      box, view, sampling, mask, channel, [&](std::ptrdiff_t offset, const double * values, const auto * inside) {
        double low = infinity;
        double high = -infinity;
        for (std::ptrdiff_t x = 0; x < length; ++x)
        {
          low = inside && inside[x] == 0 ? low : std::min(low, values[x]);
          high = inside && inside[x] == 0 ? high : std::max(high, values[x]);
        }
        lows[offset / length] = low;
        highs[offset / length] = high;
      });
    const double low = *std::min_element(lows.begin(), lows.end());
    scale.zero.push_back(std::isfinite(low) ? low : 0.0);
    unit = std::max(unit, *std::max_element(highs.begin(), highs.end()) - low);
  }
  scale.isConstant = scale.isConstant && !std::isnormal(unit);
  scale.unit.resize(scale.zero.size(), std::isnormal(unit) ? unit : 1.0);
}

void
AppendPlanes(const WorkingBox & box,
             const ImageView &  view,
             const Sampling &   sampling,
             const Mask &       mask,
             Intensities &      read)
{
  for (unsigned int channel = 0; channel < view.channels; ++channel)
  {
    const auto scale = [zero = read.zero[read.planes.size()],
                        gain = 1.0 / read.unit[read.planes.size()]](double value) {
      // A voxel that the scale's cells missed may be of any size, and its square must not overflow.
      return static_cast<float>(std::min(std::max((value - zero) * gain, -1e6), 1e6));
    };
    Field & plane = read.planes.emplace_back(sampling.lattice.count);
    ForSampledRows(
      box, view, sampling, mask, channel, [&](std::ptrdiff_t offset, const double * values, const auto * inside) {
        float * row = &plane[offset];
        std::transform(values, values + sampling.lattice.size[0], row, scale);
        for (std::ptrdiff_t x = 0; inside && x < sampling.lattice.size[0]; ++x)
        {
          row[x] = inside[x] != 0 ? row[x] : 0.0F;
        }
      });
  }
}
} // namespace

Sampling::Sampling(const Lattice & fine, const Box & box, const Index & halvedBy)
  : part(box)
  , halvings(halvedBy)
  , lattice(fine.Cropped(box))
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    lattice.size[axis] = ((lattice.size[axis] - 1) >> halvings[axis]) + 1;
    lattice.spacing[axis] *= static_cast<double>(std::ptrdiff_t{ 1 } << halvings[axis]);
  }
  lattice = lattice.Resized(lattice.size);
}

Index
Sampling::VoxelOf(const Index & cell) const
{
  Index voxel{};
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    voxel[axis] = std::min(part.begin[axis] + ((2 * cell[axis] + 1) << halvings[axis]) / 2, part.end[axis] - 1);
  }
  return voxel;
}

Box
Sampling::VoxelsOf(Box cells) const
{
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    cells.begin[axis] = part.begin[axis] + (cells.begin[axis] << halvings[axis]);
    cells.end[axis] = std::min(part.begin[axis] + (cells.end[axis] << halvings[axis]), part.end[axis]);
  }
  return cells;
}

Mask
Sampled(const Workers & workers, const Lattice & fine, const std::uint8_t * values, const Sampling & sampling)
{
  Mask sampled(sampling.lattice.count);
  workers.ForRows(sampling.lattice, [&](std::ptrdiff_t offset, const Index & cell) {
    const Index          first = sampling.VoxelOf(cell);
    const std::uint8_t * row = values + fine.Offset(first);
    const std::ptrdiff_t shift = sampling.halvings[0];
    const std::ptrdiff_t last = sampling.part.end[0] - 1 - first[0];
    if (shift == 0)
    {
      std::copy_n(row, last + 1, &sampled[offset]);
      return;
    }
    for (std::ptrdiff_t x = 0; x < sampling.lattice.size[0]; ++x)
    {
      sampled[offset + x] = row[std::min(x << shift, last)];
    }
  });
  return sampled;
}

Intensities
ReadIntensities(const WorkingBox & box, const Sampling & sampling, const Intensities * like)
{
  const Mask  mask = box.GetMask() ? Sampled(box.GetWorkers(), box.GetLattice(), box.GetMask(), sampling) : Mask();
  Intensities read = like ? Intensities{ {}, like->unit, like->zero, like->isConstant } : Intensities();
  for (const std::string & name : like ? std::vector<std::string>() : box.Listed("ChannelImage"))
  {
    box.RequireFinite(box.GetJob().inputs.at(name), name);
  }
  for (const ImageView * view : ViewsOf(box))
  {
    if (!like)
    {
      AppendScale(box, *view, sampling, mask, read);
    }
    AppendPlanes(box, *view, sampling, mask, read);
  }
  return read;
}
} // namespace varseg
