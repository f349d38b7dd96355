// SPDX-License-Identifier: Apache-2.0
#include "level_set/Evolution.h"

#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Smoothing.h"
#include "level_set/Regions.h"

namespace varseg::level_set
{
namespace
{
/** The band, the layer that gives its normals, and that layer's neighbours. */
constexpr std::ptrdiff_t bandLayers = 5;
constexpr std::ptrdiff_t stepsBetweenChecks = 4;
/** As a share of the voxels inside. */
constexpr double changeBetweenVotes = 0.1;
} // namespace

Evolution::Evolution(const WorkingBox & box, Mask start, Options & options)
  : m_Box(box)
  , m_Options(options)
  , m_IsReachGiven(options.reach.IsGiven())
{
  const Lattice & whole = box.GetLattice();
  // In the smallest spacing: room for a seed to find its first edges, and for a refinement's reach.
  constexpr double roomToGrow = 20.0;
  constexpr double roomToRefine = 8.0;
  const double     margin = options.motion.Get() == itk::LevelSetMotion::Grow ? roomToGrow : roomToRefine;
  m_StartBounds = varseg::BoundsOf(box.GetWorkers(), whole, start.data());
  if (Refines() && options.regionWeight.Get() > 0.0)
  {
    m_Rough.emplace(box, start);
  }
  m_Window = options.fullGrid ? whole.Whole() : Widened(m_Rough ? m_Rough->Bounds() : m_StartBounds, margin);
  const WorkingBox window = box.Cropped(m_Window);
  RequireRoom(window);
  m_Grid = BitGrid(window.GetLattice(), window.GetMask());
  m_Start = Crop(whole, start.data(), m_StartBounds);
  start = Mask();
  Bits inside = m_Grid.ToBits(StartInWindow().data());
  m_InsideCount = m_StartCount = CountOf(inside);
  m_Energy = { options.distanceWeight,   options.lengthWeight,       options.smoothing.Get(),
               options.areaWeight.Get(), options.regionWeight.Get(), !options.paper };
  if (m_Rough && options.restrain.Get())
  {
    // Where the two sides look alike, the strongest edge nearby may be any structure's. Nor may it draw the front off a
    // precise start.
    const double freedom = std::min(m_Rough->Tolerance() / (0.15 * m_Rough->Radius()), 1.0);
    m_Energy.lengthWeight *= 0.5 * std::pow(m_Rough->Trust(), 4) * freedom;
  }
  m_Evidence.Read(window, m_Grid, inside, options, m_Energy);
  m_Front = Front(m_Grid, std::move(inside));
  // A start deep in a flat region has to look further for its first edge.
  for (double reach = 2 * margin; m_Evidence.IsBlank() && !m_Window.Holds(whole.Whole()); reach *= 2)
  {
    m_Evidence = Evidence();
    MoveTo(Widened(m_Window, reach));
  }
  if (m_Evidence.IsBlank())
  {
    Fail("The input image is constant",
         box.GetMask() ? " inside the mask" : "",
         ", so there is no edge to find. Check the image.");
  }
  if (Refines())
  {
    options.reach.Resolve(std::max(m_Rough ? 2.0 * m_Rough->Tolerance() : 0.0, 3.0 * whole.SmallestSpacing()));
  }
  Prepare();
}

Mask
Evolution::StartInWindow() const
{
  Box local = m_StartBounds;
  for (int axis = 0; axis < maxDimension; ++axis)
  {
    local.begin[axis] -= m_Window.begin[axis];
    local.end[axis] -= m_Window.begin[axis];
  }
  Mask start(m_Grid.GetLattice().count, 0);
  Paste(m_Grid.GetLattice(), m_Start.data(), local, start.data());
  return start;
}

void
Evolution::Prepare()
{
  if (m_Rough)
  {
    VoteForRefining();
  }
  Vote();
  m_Front.FindBand(m_Box.GetWorkers(), m_Grid, m_Options.fullGrid);
  m_Descent.emplace(m_Box.GetWorkers(), m_Grid, m_Front);
}

void
Evolution::VoteForRefining()
{
  const Workers  workers = m_Box.GetWorkers();
  const Sampling voxels(m_Box.GetLattice(), m_Window);
  const Mask     start = StartInWindow();
  const bool     isRestrained = m_Options.restrain.Get();
  Field          odds = m_Rough->LogOdds(
    workers, voxels, ReadIntensities(m_Box, voxels, &m_Rough->Scale()).planes, start, 1.0, isRestrained ? 1.0 : 0.0);
  // Enough to calm noise, and too little to round corners.
  const double sigma =
    std::max(0.25 * m_Options.edgeSigma.Get(), std::min(0.24 * m_Rough->Tolerance(), 0.06 * m_Rough->Radius()));
  // Every blur shrinks a convex object, and so does the length.
  const auto outwards = static_cast<float>(0.14 * m_Rough->Trust() * m_Rough->Trust());
  // Votes, from -1 to 1. Were one side's stronger, smoothing would move the boundary towards the other.
  workers.ForItems(voxels.lattice.count, [outwards, votes = odds.data()](std::ptrdiff_t i) {
    constexpr float certain = 2.0F;
    votes[i] = std::min(std::max(votes[i] / certain, -1.0F), 1.0F) + outwards;
  });
  SmoothGaussian(workers, voxels.lattice, sigma, odds);
  m_Energy.regions = { VotesOf(workers, m_Grid, odds) };
  if (isRestrained && !m_IsReachGiven && m_Steps == 0)
  {
    BeginAtLikelyVoxels(odds, start);
  }
  if (!isRestrained || m_IsReachGiven)
  {
    m_Energy.regions.push_back(Tether(workers, m_Grid, start, m_Options.reach.Get()));
  }
}

/** The front would spend most of its steps on getting there. */
void
Evolution::BeginAtLikelyVoxels(const Field & odds, const Mask & start)
{
  const Workers   workers = m_Box.GetWorkers();
  const Lattice & lattice = m_Grid.GetLattice();
  Mask            likely(odds.size());
  workers.ForItems(lattice.count,
                   [to = likely.data(), from = odds.data()](std::ptrdiff_t i) { to[i] = from[i] > 0.0F; });
  KeepAnchored(workers, lattice, start.data(), likely.data());
  Bits inside = m_Grid.ToBits(likely.data());
  std::transform(inside.begin(), inside.end(), m_Grid.Domain().begin(), inside.begin(), std::bit_and<>());
  const std::ptrdiff_t count = CountOf(inside);
  if (count > 0 && static_cast<double>(count) * m_Box.VoxelVolume() <= m_Options.maximumVolume.Get())
  {
    m_InsideCount = count;
    m_Front = Front(m_Grid, std::move(inside));
    // The votes place it between the voxels too. They pass from one side's to the other's over about four.
    m_Front.FindBand(workers, m_Grid, false);
    workers.ForItems(static_cast<std::ptrdiff_t>(m_Front.words.size()), [&](std::ptrdiff_t slot) {
      const std::int32_t word = m_Front.words[slot];
      ForBits(word, m_Front.rim[word], [&](std::ptrdiff_t position) {
        const float size = std::max(2.0F * std::abs(odds[lattice.Offset(m_Grid.IndexAt(position))]), 0.01F);
        m_Front.function[position] = std::copysign(size, m_Front.function[position]);
      });
    });
  }
}

void
Evolution::Vote()
{
  // Votes that followed a refined front would confirm its every mistake.
  if (!Refines() && !m_Energy.regions.empty())
  {
    UpdateVotes(m_Box.GetWorkers(), m_Grid, m_Front.inside, m_Options.motion.Get(), m_Energy.regions);
  }
  m_CrossedSinceVote = 0;
}

void
Evolution::RequireRoom(const WorkingBox & window) const
{
  const double channels = window.GetJob().image.channels;
  const double compactArrays = std::max(window.GetLattice().dimension + 1, 6);
  window.RequireBytesPerVoxel(16.0 + 5.0 * channels + (m_Options.fullGrid ? 5.0 : 1.0) * compactArrays);
}

/** The bounds with room for the band, for the blur that its edges need, and for `margin` of the smallest spacings. */
Box
Evolution::Widened(const Box & bounds, double margin) const
{
  const Lattice & whole = m_Box.GetLattice();
  const double    reach = margin * whole.SmallestSpacing() + 2.0 * m_Options.edgeSigma.Get();
  Box             box = bounds;
  for (int axis = 0; axis < whole.dimension; ++axis)
  {
    const auto layers =
      bandLayers + static_cast<std::ptrdiff_t>(std::min(std::round(reach / whole.spacing[axis]), 2e9));
    box.begin[axis] = std::max<std::ptrdiff_t>(box.begin[axis] - layers, 0);
    box.end[axis] = std::min(box.end[axis] + layers, whole.size[axis]);
  }
  return box;
}

void
Evolution::MoveTo(const Box & window)
{
  const WorkingBox part = m_Box.Cropped(window);
  RequireRoom(part);
  m_Descent.reset();
  m_Energy.edges = Field();
  for (RegionChannel & channel : m_Energy.regions)
  {
    channel.levels = Buffer<std::uint8_t>();
  }
  BitGrid grid(part.GetLattice(), part.GetMask());
  Front   front(grid, Bits(grid.Words(), 0));
  Index   shift{};
  std::transform(m_Window.begin.begin(), m_Window.begin.end(), window.begin.begin(), shift.begin(), std::minus<>());
  front.Adopt(grid, m_Front, m_Grid, shift);
  m_Front = std::move(front);
  m_Grid = std::move(grid);
  m_Window = window;
  m_Evidence.Read(part, m_Grid, m_Front.inside, m_Options, m_Energy);
}

void
Evolution::KeepClearOfBorder()
{
  const Box local = BoundsOf(m_Box.GetWorkers(), m_Grid, m_Front.inside);
  const Box bounds{ Sum(local.begin, m_Window.begin), Sum(local.end, m_Window.begin) };
  if (local.IsEmpty() || m_Window.Holds(Widened(bounds, 0.0)))
  {
    return;
  }
  // Widening in proportion keeps the cost of all the windows near that of the last.
  const Lattice & lattice = m_Grid.GetLattice();
  const double    side = std::pow(static_cast<double>(lattice.count), 1.0 / lattice.dimension);
  Box             window = Widened(bounds, std::max(12.0, side / 4));
  window.Include(m_Window);
  MoveTo(window);
  Prepare();
}

Descent::Move
Evolution::Step(std::ptrdiff_t mostVoxels)
{
  if (++m_Steps % stepsBetweenChecks == 0)
  {
    KeepClearOfBorder();
  }
  if (static_cast<double>(m_CrossedSinceVote) > changeBetweenVotes * static_cast<double>(m_InsideCount))
  {
    Vote();
  }
  const Descent::Move move =
    m_Descent->Step(m_Options, m_Energy, std::max<std::ptrdiff_t>(mostVoxels - m_InsideCount, 0));
  if (move.growth <= 0 || m_InsideCount + move.growth <= mostVoxels)
  {
    m_InsideCount += move.growth;
  }
  m_CrossedSinceVote += move.crossed;
  return move;
}
} // namespace varseg::level_set
