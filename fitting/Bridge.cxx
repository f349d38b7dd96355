// The product's own windows and channels, for bridge.py. Arrays have their first axis fastest, as do coordinates.

#include "grid/Distance.h"
#include "grid/Masks.h"
#include "interactive/Network.h"

#include <cmath>

namespace
{
using namespace varseg;
using namespace varseg::interactive;

/** As bridge.py's Grid. */
struct Grid
{
  int    dimension;
  int    size[3];
  double spacing[3];
};

/** As bridge.py's Look. A null pointer is something that is not there. */
struct Look
{
  const float * image;
  int           colours;
  /** Each row is a voxel and 1 for inside or 0 for outside. The last `newest` of them point at a mistake. */
  const double * clicks;
  int            clickCount;
  int            newest;
  /** Each row is an axis and a slice; the outlines are those slices of `drawn`. */
  const double *       slices;
  int                  sliceCount;
  const std::uint8_t * drawn;
  const double *       box;
  const double *       diameter;
  const std::uint8_t * mask;
  const double *       guessWindow;
  const float *        guess;
  const std::uint8_t * truth;
};

Lattice
LatticeOf(const Grid & grid)
{
  return Lattice({ grid.size, grid.size + grid.dimension }, { grid.spacing, grid.spacing + grid.dimension });
}

Extent
CornersAt(const double * numbers, int dimension)
{
  Extent extent;
  std::copy_n(numbers, dimension, extent.low.begin());
  std::copy_n(numbers + dimension, dimension, extent.high.begin());
  return extent;
}

Patch
PatchAt(const Lattice & lattice, const std::uint8_t * values, const Box & box)
{
  Patch patch(lattice, box);
  patch.values = Crop(lattice, values, box);
  return patch;
}

Cuboid
UprightCuboid(const Extent & bounds, int dimension)
{
  Cuboid box{ {}, std::vector<Position>(dimension), {}, bounds };
  for (int axis = 0; axis < dimension; ++axis)
  {
    box.center[axis] = 0.5 * (bounds.low[axis] + bounds.high[axis]);
    box.rows[axis][axis] = 2.0 / (bounds.high[axis] - bounds.low[axis]);
  }
  return box;
}

Hints
HintsAt(const Lattice & lattice, const Look & look)
{
  const int dimension = lattice.dimension;
  Hints     hints;
  for (int click = 0; click < look.clickCount; ++click)
  {
    const double * row = look.clicks + click * (dimension + 1);
    Index          voxel{};
    std::copy_n(row, dimension, voxel.begin());
    hints.adds = row[dimension] > 0;
    (hints.adds ? hints.inside : hints.outside).push_back(voxel);
    if (click >= look.clickCount - look.newest)
    {
      hints.newest.push_back(voxel);
    }
  }
  for (int slice = 0; slice < look.sliceCount; ++slice)
  {
    const int axis = static_cast<int>(look.slices[2 * slice]);
    Box       box = lattice.Whole();
    box.begin[axis] = static_cast<std::ptrdiff_t>(look.slices[2 * slice + 1]);
    box.end[axis] = box.begin[axis] + 1;
    hints.outlines.push_back({ axis, PatchAt(lattice, look.drawn, box) });
  }
  if (look.box)
  {
    hints.box = UprightCuboid(CornersAt(look.box, dimension), dimension);
  }
  if (look.diameter)
  {
    const Extent ends = CornersAt(look.diameter, dimension);
    hints.diameter = { ends.low, ends.high };
  }
  return hints;
}
} // namespace

extern "C" {
/** Writes the first `count` channels and the truth, both folded. */
void
varseg_look(const Grid * grid, const Look * look, const double * corners, int count, float * seen, float * truth)
{
  const Lattice lattice = LatticeOf(*grid);
  const Scan   scan{ lattice, look->image, Scalar::Float, static_cast<unsigned int>(look->colours), 0, lattice.stride };
  const Window window(lattice, CornersAt(corners, lattice.dimension));
  std::optional<Belief> guess;
  if (look->guess)
  {
    guess = { Window(lattice, CornersAt(look->guessWindow, lattice.dimension)), Unfold(window.Cells(), look->guess) };
  }
  const Patch    mask = look->mask ? PatchAt(lattice, look->mask, lattice.Whole()) : Patch();
  const Channels channels = ComputeChannels(scan, HintsAt(lattice, *look), mask, guess ? &*guess : nullptr, window);
  Fold(window.Cells(), channels.data(), count, seen);
  const Field share = window.Sample(PatchAt(lattice, look->truth, lattice.Whole()));
  Fold(window.Cells(), &share, 1, truth);
}

/** Where the window reaches, sets the mask to the folded probabilities above one half. */
void
varseg_enlarge(const Grid * grid, const double * corners, const float * probability, std::uint8_t * mask)
{
  const Lattice lattice = LatticeOf(*grid);
  const Window  window(lattice, CornersAt(corners, lattice.dimension));
  const Field   fine = window.Enlarge(Unfold(window.Cells(), probability), window.Voxels());
  Mask          inside(fine.size());
  std::transform(fine.begin(), fine.end(), inside.begin(), [](float value) { return value > 0.5F; });
  Paste(lattice, inside.data(), window.Voxels(), mask);
}

/** The network of an exported file or, without one, the compiled one. For holding it against PyTorch. */
void
varseg_run(int dimension, const char * file, std::size_t bytes, const float * seen, float * odds)
{
  const Network network = file ? Network(dimension, { file, bytes }) : *Network::Compiled(dimension);
  const auto    cells = static_cast<std::ptrdiff_t>(std::pow(Window::CellsAnAxis(dimension), dimension));
  const Field   found = network.Run(Field(seen, seen + cells * network.ChannelsTaken()));
  std::copy(found.begin(), found.end(), odds);
}

void
varseg_keep_anchored(const Grid * grid, const std::uint8_t * anchors, std::uint8_t * mask)
{
  KeepAnchored(Workers(), LatticeOf(*grid), anchors, mask);
}

void
varseg_distance(const Grid * grid, const std::uint8_t * mask, double limit, float * distance)
{
  const Field found = SignedDistance(Workers(), LatticeOf(*grid), mask, static_cast<float>(limit));
  std::copy(found.begin(), found.end(), distance);
}
}
