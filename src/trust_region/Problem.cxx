// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Problem.h"

#include "grid/Distance.h"
#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Pyramid.h"
#include "trust_region/Options.h"

namespace varseg::trust_region
{
namespace
{
/** The most cells of an object whose shape is solved for. The neighbours' weights grow against a cell's own cost with
 * the radius in cells, so the reduction would leave ever more of a larger one to the max-flow. */
constexpr double comfortableCount = 60000;
} // namespace

Problem::Problem(const WorkingBox & box, itk::FastTrustRegionOptions & options, const RoughMask * rough)
  : m_Box(box)
  , m_Options(options)
  , m_Rough(rough)
{
  const Lattice &    lattice = marks.lattice = box.GetLattice();
  const unsigned int channels = box.GetJob().image.channels;
  const bool         isStencilGiven = options.neighbors.IsGiven();
  Resolve(box, options);
  RequireFeasible(options.volumeRange, static_cast<double>(box.InsideCount()) * box.VoxelVolume());
  box.RequireBytesPerVoxel(14.0 + 6.0 * channels);
  range = wanted = { options.volumeRange.minimum / box.VoxelVolume(), options.volumeRange.maximum / box.VoxelVolume() };

  if (options.enforceVolume.Get())
  {
    // The penalty lets the volume pass its ends a little, so they begin a little inside.
    const double width = wanted.maximum - wanted.minimum;
    range = { wanted.minimum + std::min(0.01 * wanted.minimum, width / 4), wanted.maximum * 0.99 };
    range.maximum = std::isfinite(width) ? std::max(range.maximum, wanted.maximum - width / 4) : range.maximum;
  }

  Field prior = box.Has("PriorImage") ? ReadProbability(box, "PriorImage") : Field();
  ReadFreedom(options.seeds);
  ReadStart(prior);
  m_ShapeCount.minimum = m_ShapeCount.maximum =
    std::clamp(static_cast<double>(m_StartCount), wanted.minimum, wanted.maximum);
  const Sampling cells = FirstCells(!prior.empty());
  first = MarksOn(box.GetWorkers(), marks, cells);
  m_Scale =
    rough || first.mass > 1.0 ? ReadIntensities(box, cells, rough ? &rough->Scale() : nullptr) : ReadIntensities(box);
  isConstant = m_Scale.isConstant;
  first.planes = std::exchange(m_Scale.planes, {});

  const Mask sample = AppearanceSample(cells);
  FindAir(first, sample);
  LearnAppearance(sample, std::move(prior));
  referenceCount = std::max(ExpectedCount(sample), 1.0);
  referenceRadius = BallRadius(lattice.dimension, referenceCount * lattice.CellVolume());
  // A cut between faces alone leaves facets where there is no edge, but its graph is far smaller.
  if (!isStencilGiven && lattice.dimension > 2 && IsLarge(referenceCount, 1.0))
  {
    options.neighbors = 2 * lattice.dimension;
  }
  if (options.dataWeight.Get() == 0.0)
  {
    first.data = Field();
  }
  AddRoughMask(first, cells);
}

bool
Problem::IsLarge(double count, double mass) const
{
  return m_Options.coarseToFine.Get() && count / mass > comfortableCount;
}

/** Finer levels are read only round the object. That takes an appearance that can be carried to them. */
Sampling
Problem::FirstCells(bool hasPrior)
{
  constexpr double enoughForHistograms = 4000.0;
  const Lattice &  voxels = marks.lattice;
  const bool       isCarried =
    !hasPrior && m_Options.matchHistogram == itk::HistogramDistance::None && !m_Box.Has("HistogramMaskImage") &&
    (!HasOneHistogram() || (m_Box.GetJob().image.channels == 1 && !m_Box.Has(ListedName("ChannelImage", 0))));
  const auto   startCount = static_cast<double>(m_StartCount);
  const double count = std::clamp(startCount, wanted.minimum, wanted.maximum);
  Sampling     cells(voxels, voxels.Whole());
  while (isCarried && IsLarge(count, cells.lattice.CellVolume() / voxels.CellVolume()))
  {
    const Sampling coarser(voxels, voxels.Whole(), Halvings(Halved(cells.lattice), voxels));
    if (coarser.lattice.count == cells.lattice.count ||
        startCount * voxels.CellVolume() < enoughForHistograms * coarser.lattice.CellVolume())
    {
      break;
    }
    m_Finer.push_back(std::exchange(cells, coarser).lattice);
  }
  // A thin start can fall between the cells.
  for (; !m_Finer.empty(); m_Finer.pop_back())
  {
    const auto seen = static_cast<double>(CountOf(Sampled(m_Box.GetWorkers(), voxels, marks.start.data(), cells)));
    if (2.0 * seen * cells.lattice.CellVolume() > startCount * voxels.CellVolume())
    {
      break;
    }
    cells = Sampling(voxels, voxels.Whole(), Halvings(m_Finer.back(), voxels));
  }
  return cells;
}

void
Problem::FindAir(Level & level, const Mask & object) const
{
  if (m_Options.paper || m_Options.matchHistogram != itk::HistogramDistance::None)
  {
    return;
  }
  Mask allowed(m_Box.GetMask() ? level.freedom.size() : 0);
  std::transform(level.freedom.begin(),
                 level.freedom.begin() + static_cast<std::ptrdiff_t>(allowed.size()),
                 allowed.begin(),
                 [](std::uint8_t freedom) { return freedom != Excluded; });
  level.air =
    FindAirAround(m_Box.GetWorkers(), level.lattice, allowed.empty() ? nullptr : allowed.data(), level.planes, object)
      .kinds;
  // A rough shape is already near its edge, and the texture of tissue would only draw it away.
  level.leftOutOfContrast = m_StartsFromSeeds ? Air::Rim : Air::Padding;
}

/** Local histograms would learn a shape's errors, which are as wide as they are. */
bool
Problem::HasOneHistogram() const
{
  return !m_Rough || m_Options.keepShape || m_Options.matchHistogram != itk::HistogramDistance::None ||
         m_Box.Has("HistogramMaskImage");
}

void
Problem::LearnAppearance(const Mask & sample, Field prior)
{
  const Workers workers = m_Box.GetWorkers();
  const bool    matches = m_Options.matchHistogram != itk::HistogramDistance::None;
  ProbabilitiesToCosts(workers, prior);
  first.data = std::move(prior);
  if (!HasOneHistogram())
  {
    return;
  }
  m_Appearance = MeasureAppearance(workers, first, sample, BackgroundSample(sample), m_Options.bins.Get());
  if (first.data.empty())
  {
    first.data = LogLikelihoodRatio(workers, m_Appearance);
  }
  if (matches)
  {
    constexpr double evenShare = 1e-3;
    m_ObjectTarget = Distribution(m_Appearance.object, evenShare);
    m_BackgroundTarget = Distribution(m_Appearance.background, evenShare);
    first.bins = std::move(m_Appearance.bins);
  }
  m_Appearance.bins = {};
}

/** Adds the start's term to the data, which takes its weight here. Local histograms are the data where none is given.
 */
void
Problem::AddRoughMask(Level & level, const Sampling & cells) const
{
  if (!m_Rough)
  {
    return;
  }
  const Workers workers = m_Box.GetWorkers();
  const auto    weight = static_cast<float>(m_Options.dataWeight.Get());
  const Field   given = std::move(level.data);
  level.data = m_Rough->LogOdds(workers, cells, level.planes, level.start, given.empty() ? weight : 0.0, 1.0);
  // The length would shrink a ball where the image says nothing, and this much pressure holds it.
  const int   dimension = level.lattice.dimension;
  const float pressure = HasOneHistogram() || !m_Options.normalize.Get()
                           ? 0.0F
                           : static_cast<float>(m_Options.lengthWeight.Get() * (dimension - 1) / dimension);
  workers.ForItems(
    level.lattice.count, [=, data = level.data.data(), own = given.empty() ? nullptr : given.data()](std::ptrdiff_t i) {
      data[i] = (own ? weight * std::min(std::max(own[i], -RoughMask::mostOdds), RoughMask::mostOdds) : 0.0F) -
                data[i] - pressure;
    });
}

Level
Problem::FinerThan(const Level & coarse, const Mask & object) const
{
  const Workers   workers = m_Box.GetWorkers();
  const Lattice & voxels = marks.lattice;
  // Room for the band, for partial voxels, and for growing into the volume range.
  const double count = std::max(static_cast<double>(CountOf(object)) * coarse.mass, 1.0);
  const double growth = std::pow(std::max(wanted.minimum / count, 1.0), 1.0 / voxels.dimension) - 1.0;
  const double thickest = *std::max_element(voxels.spacing.begin(), voxels.spacing.end());
  const double margin =
    std::max(2.0 * coarse.lattice.SmallestSpacing(), 2.0 * thickest) + 3.0 * growth * referenceRadius;
  Box nearby = BoundsOf(workers, coarse.lattice, object.data());
  nearby.Include(m_Options.keepShape || nearby.IsEmpty() ? BoundsOf(workers, coarse.lattice, coarse.start.data())
                                                         : Box());
  nearby = coarse.lattice.Grown(nearby, margin);
  nearby = Sampling(voxels, coarse.part, Halvings(coarse.lattice, voxels)).VoxelsOf(nearby);
  const Lattice & next = *std::find_if(m_Finer.rbegin(), m_Finer.rend(), [&](const Lattice & lattice) {
    return lattice.CellVolume() < coarse.lattice.CellVolume();
  });
  const Sampling  cells(voxels, nearby, Halvings(next, voxels));
  Level           level = MarksOn(workers, marks, cells);
  level.planes = ReadIntensities(m_Box, cells, &m_Scale).planes;
  if (m_StartsFromSeeds)
  {
    FindAir(level, level.start);
  }
  if (HasOneHistogram() && m_Options.dataWeight.Get() > 0.0)
  {
    level.data = LogLikelihoodRatio(workers, m_Appearance, level.planes[0]);
  }
  AddRoughMask(level, cells);
  return level;
}

void
Problem::ReadFreedom(itk::SegmentationSeedPoints & points)
{
  auto &               freedom = marks.freedom = ReadSeeds(m_Box, points).numbers;
  const std::uint8_t * mask = m_Box.GetMask();
  if (mask || m_Box.Has("SeedImage"))
  {
    m_Box.GetWorkers().ForItems(marks.lattice.count, [mask, given = freedom.data()](std::ptrdiff_t i) {
      given[i] = mask && mask[i] == 0 ? std::uint8_t{ Excluded } : std::min<std::uint8_t>(given[i], BackgroundSeed);
    });
  }
  m_SeedCount = CountEqual(m_Box.GetWorkers(), freedom, ObjectSeed);
  const std::ptrdiff_t movable = CountEqual(m_Box.GetWorkers(), freedom, Movable);
  hasMovableVoxels = movable > 0;
  RequireFeasible(m_Options.volumeRange, static_cast<double>(m_SeedCount + movable) * m_Box.VoxelVolume());
  if (static_cast<double>(m_SeedCount) > wanted.maximum)
  {
    Fail("The object's seeds alone fill ",
         static_cast<double>(m_SeedCount) * m_Box.VoxelVolume(),
         ", more than the volume range allows (",
         m_Options.volumeRange.maximum,
         "). Check the units, or use smaller seeds.");
  }
}

void
Problem::ReadStart(const Field & prior)
{
  Mask & start = marks.start = varseg::ReadStart(m_Box, m_Options.start);
  m_StartsFromSeeds = start.empty() && prior.empty();
  if (start.empty())
  {
    start = Zeros<std::uint8_t>(marks.lattice.count);
    std::transform(prior.begin(), prior.end(), start.begin(), [](float probability) { return probability > 0.5F; });
  }
  m_Box.GetWorkers().ForItems(
    marks.lattice.count, [inside = start.data(), freedom = marks.freedom.data()](std::ptrdiff_t i) {
      inside[i] = (inside[i] & static_cast<int>(freedom[i] == Movable)) | static_cast<int>(freedom[i] == ObjectSeed);
    });
  const std::ptrdiff_t count = m_StartCount = CountEqual(m_Box.GetWorkers(), start, 1);
  if (count == 0 && !prior.empty())
  {
    Fail("The start is empty: the PriorImage is nowhere above one half. Add a seed, an initial mask or a box.");
  }
  if (count == 0)
  {
    Fail("There is no start. Give an object seed",
         m_Box.GetMask() ? " inside the mask" : "",
         ", an initial mask, a box or a prior.");
  }
  if (count == m_Box.InsideCount() && hasMovableVoxels)
  {
    Fail("The start is full: it covers the whole ",
         m_Box.GetMask() ? "mask" : "image",
         ". Leave some background outside it.");
  }
}

/** The region whose histogram is the object's. */
Mask
Problem::AppearanceSample(const Sampling & cells) const
{
  if (m_Box.Has("HistogramMaskImage"))
  {
    Mask region = ReadRegion(m_Box, "HistogramMaskImage");
    if (const std::ptrdiff_t count = CountOf(region); count == 0 || count == m_Box.InsideCount())
    {
      Fail("The HistogramMaskImage is ",
           count == 0 ? "empty" : "full",
           ". It must hold some of the voxels and leave out others.");
    }
    return region;
  }
  // A few voxels make no histogram, so their neighbours help.
  constexpr std::ptrdiff_t enough = 20;
  Mask                     sample = Sampled(m_Box.GetWorkers(), marks.lattice, marks.start.data(), cells);
  if (CountOf(sample) < enough)
  {
    const Lattice & lattice = first.lattice;
    const auto      reach = static_cast<float>(2.5 * lattice.SmallestSpacing());
    const Box       nearby = lattice.Grown(BoundsOf(m_Box.GetWorkers(), lattice, sample.data()), reach);
    const Field     distance = SignedDistance(
      m_Box.GetWorkers(), lattice.Cropped(nearby), Crop(lattice, sample.data(), nearby).data(), 2 * reach);
    auto next = distance.begin();
    lattice.ForVoxels(nearby, [&](std::ptrdiff_t offset, const Index &) {
      sample[offset] |= static_cast<std::uint8_t>(*next++ <= reach && first.freedom[offset] == Movable);
    });
  }
  return sample;
}

bool
Problem::FollowsShadesAlone() const
{
  return !m_Options.paper && !m_Rough && m_Options.dataWeight.Get() > 0.0 && !m_Box.Has("PriorImage") &&
         !m_Options.keepShape && m_Options.matchHistogram == itk::HistogramDistance::None &&
         m_Options.regionalTerms.empty();
}

/** Where the background's histogram comes from. What a rough shape must be told from is the tissue around it, not the
 * air far away. Seeds do not say how far the object reaches, and a matched histogram covers all of the background. */
Box
Problem::BackgroundSample(const Mask & sample) const
{
  const Lattice & lattice = first.lattice;
  if (m_StartsFromSeeds || m_Options.paper || m_Options.matchHistogram != itk::HistogramDistance::None)
  {
    return lattice.Whole();
  }
  const auto count = static_cast<double>(CountOf(sample));
  if (count * first.mass < 0.5 * wanted.minimum)
  {
    return lattice.Whole();
  }
  constexpr double radii = 1.5; // Enough to hold every neighbour that a step could reach.
  return lattice.Grown(BoundsOf(m_Box.GetWorkers(), lattice, sample.data()),
                       radii * BallRadius(lattice.dimension, count * lattice.CellVolume()));
}

double
Problem::ExpectedCount(const Mask & sample) const
{
  if (wanted.maximum <= 2.0 * wanted.minimum)
  {
    return 0.5 * (wanted.minimum + wanted.maximum);
  }
  Mask likely = sample;
  // Seeds say nothing of the size, so take what looks like them and touches them.
  if (m_StartsFromSeeds && !m_Rough && !m_Box.Has("HistogramMaskImage"))
  {
    for (std::size_t offset = 0; offset < likely.size(); ++offset)
    {
      likely[offset] |= static_cast<std::uint8_t>(first.data[offset] < 0.0F && first.freedom[offset] == Movable);
    }
    KeepAnchored(m_Box.GetWorkers(), first.lattice, first.start.data(), likely.data());
  }
  return std::clamp(static_cast<double>(CountOf(likely)) * first.mass, wanted.minimum, wanted.maximum);
}

Energy
Problem::EnergyOn(const Level & level, bool isRefining) const
{
  const Lattice & fine = marks.lattice;
  const bool      isNormalized = m_Options.normalize.Get();
  // The paper counts in voxels and measures in pixels.
  const double countUnit = isNormalized ? referenceCount : 1.0;
  const double lengthUnit = isNormalized ? referenceRadius : fine.SmallestSpacing();
  const double areaUnit = (isNormalized ? fine.dimension : 1) * countUnit * fine.CellVolume() / lengthUnit;

  Energy energy{ m_Options.neighbors.Get(), m_Options.contrastFloor };
  energy.lengthScale = m_Options.lengthWeight.Get() / areaUnit;
  if (isRefining && isNormalized && IsLarge(referenceCount, level.mass))
  {
    // A coarser grid has settled the shape. Here the length only smooths at the scale of a few cells, so most cells are
    // decided without a graph.
    const double smoothed = 0.5 * BallRadius(fine.dimension, comfortableCount * level.lattice.CellVolume());
    energy.lengthScale *= smoothed / referenceRadius;
  }
  energy.dataScale = (m_Rough ? 1.0 : m_Options.dataWeight.Get()) * level.mass / countUnit;
  energy.distanceScale = level.mass / (countUnit * lengthUnit);
  if (m_Options.volumeRange.IsSet())
  {
    energy.terms.push_back(
      std::make_unique<VolumeTerm>(m_Options.volumeWeight.Get() / (countUnit * countUnit), range, level.mass));
  }
  if (m_Rough && m_Options.keepShape && isNormalized)
  {
    constexpr double sizeWeight = 25.0;
    energy.terms.push_back(
      std::make_unique<VolumeTerm>(sizeWeight / (countUnit * countUnit), m_ShapeCount, level.mass));
  }
  if (m_Options.keepShape)
  {
    energy.terms.push_back(MakeMomentTerm(m_Options.shapeWeight.Get(), level, m_Options.momentOrder, isNormalized));
  }
  if (m_Options.matchHistogram != itk::HistogramDistance::None)
  {
    energy.terms.push_back(MakeHistogramTerm(
      m_Options.histogramWeight.Get(), level, m_Options.matchHistogram, m_ObjectTarget, m_BackgroundTarget));
  }
  for (const auto & term : m_Options.regionalTerms)
  {
    energy.terms.push_back(
      MakeUserTerm(term, [this](std::ptrdiff_t offset) { return m_Box.ImageOffset(marks.lattice.IndexOf(offset)); }));
  }
  return energy;
}
} // namespace varseg::trust_region
