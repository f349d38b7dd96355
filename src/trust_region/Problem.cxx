#include "trust_region/Problem.h"

#include "grid/Distance.h"
#include "grid/Marks.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "trust_region/Appearance.h"
#include "trust_region/Options.h"
#include "trust_region/Stencil.h"

namespace varseg::trust_region
{
Problem::Problem(const WorkingBox & box, itk::FastTrustRegionOptions & options)
  : m_Box(box)
  , m_Options(options)
{
  const Lattice &    lattice = finest.lattice = box.GetLattice();
  const unsigned int channels = box.GetJob().image.channels;
  Resolve(options, lattice.dimension, channels, box.Has("PriorImage"));
  options.restrain.Resolve(!options.paper && box.Has("InitialImage") && !box.Has("PriorImage") &&
                           options.dataWeight.Get() > 0.0 && options.matchHistogram == itk::HistogramDistance::None &&
                           options.regionalTerms.empty());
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
  Intensities intensities = ReadIntensities(box);
  isConstant = intensities.isConstant;
  finest.planes = std::move(intensities.planes);

  const Mask sample = AppearanceSample();
  if (!options.paper && options.matchHistogram == itk::HistogramDistance::None)
  {
    finest.air = FindAirAround(box, finest.planes, sample).kinds;
    // A rough shape is already near its edge, and the texture of tissue would only draw it away.
    finest.leftOutOfContrast = m_StartsFromSeeds ? Air::Rim : Air::Padding;
  }
  Appearance appearance =
    MeasureAppearance(box.GetWorkers(), finest, sample, BackgroundSample(sample), options.bins.Get());
  ProbabilitiesToCosts(box.GetWorkers(), prior);
  finest.data = prior.empty() ? LogLikelihoodRatio(box.GetWorkers(), appearance) : std::move(prior);
  referenceCount = std::max(ExpectedCount(sample), 1.0);
  referenceRadius = BallRadius(lattice.dimension, referenceCount * lattice.CellVolume());
  if (options.dataWeight.Get() == 0.0)
  {
    finest.data = Field();
  }
  if (options.matchHistogram != itk::HistogramDistance::None)
  {
    constexpr double evenShare = 1e-3;
    m_ObjectTarget = Distribution(appearance.object, evenShare);
    m_BackgroundTarget = Distribution(appearance.background, evenShare);
    finest.bins = std::move(appearance.bins);
  }
}

void
Problem::ReadFreedom(itk::SegmentationSeedPoints & points)
{
  auto & freedom = finest.freedom = ReadSeeds(m_Box, points).numbers;
  std::transform(freedom.begin(), freedom.end(), freedom.begin(), [](std::uint8_t number) {
    return std::min<std::uint8_t>(number, BackgroundSeed);
  });
  if (const std::uint8_t * mask = m_Box.GetMask())
  {
    std::transform(freedom.begin(), freedom.end(), mask, freedom.begin(), [](std::uint8_t given, std::uint8_t inside) {
      return inside != 0 ? given : std::uint8_t{ Excluded };
    });
  }
  m_SeedCount = CountEqual(freedom, ObjectSeed);
  const std::ptrdiff_t movable = CountEqual(freedom, Movable);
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
  Mask & start = finest.start = varseg::ReadStart(m_Box, m_Options.start);
  m_StartsFromSeeds = start.empty() && prior.empty();
  if (start.empty())
  {
    start.assign(finest.lattice.count, 0);
    std::transform(prior.begin(), prior.end(), start.begin(), [](float probability) { return probability > 0.5F; });
  }
  std::transform(
    start.begin(), start.end(), finest.freedom.begin(), start.begin(), [](std::uint8_t inside, std::uint8_t freedom) {
      return freedom == Movable ? inside : static_cast<std::uint8_t>(freedom == ObjectSeed);
    });
  const std::ptrdiff_t count = CountOf(start);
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
Problem::AppearanceSample() const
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
  Mask                     sample = finest.start;
  if (CountOf(sample) < enough)
  {
    const Lattice & lattice = finest.lattice;
    const auto      reach = static_cast<float>(2.5 * lattice.SmallestSpacing());
    const Box       nearby = lattice.Grown(BoundsOf(m_Box.GetWorkers(), lattice, sample.data()), reach);
    const Field     distance = SignedDistance(
      m_Box.GetWorkers(), lattice.Cropped(nearby), Crop(lattice, sample.data(), nearby).data(), 2 * reach);
    auto next = distance.begin();
    lattice.ForVoxels(nearby, [&](std::ptrdiff_t offset, const Index &) {
      sample[offset] |= static_cast<std::uint8_t>(*next++ <= reach && finest.freedom[offset] == Movable);
    });
  }
  return sample;
}

bool
Problem::FollowsShadesAlone() const
{
  return !m_Options.paper && m_Options.dataWeight.Get() > 0.0 && !m_Box.Has("PriorImage") && !m_Options.keepShape &&
         m_Options.matchHistogram == itk::HistogramDistance::None && m_Options.regionalTerms.empty();
}

/** Where the background's histogram comes from. What a rough shape must be told from is the tissue around it, not the
 * air far away. Seeds do not say how far the object reaches, and a matched histogram covers all of the background. */
Box
Problem::BackgroundSample(const Mask & sample) const
{
  const Lattice & lattice = finest.lattice;
  if (m_StartsFromSeeds || m_Options.paper || m_Options.matchHistogram != itk::HistogramDistance::None)
  {
    return lattice.Whole();
  }
  const auto count = static_cast<double>(CountOf(sample));
  if (count < 0.5 * wanted.minimum)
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
  if (m_StartsFromSeeds && !m_Box.Has("HistogramMaskImage"))
  {
    for (std::size_t offset = 0; offset < likely.size(); ++offset)
    {
      likely[offset] |= static_cast<std::uint8_t>(finest.data[offset] < 0.0F && finest.freedom[offset] == Movable);
    }
    KeepAnchored(m_Box.GetWorkers(), finest.lattice, finest.start.data(), likely.data());
  }
  return std::clamp(static_cast<double>(CountOf(likely)), wanted.minimum, wanted.maximum);
}

Energy
Problem::EnergyOn(const Level & level) const
{
  const Lattice & fine = finest.lattice;
  const bool      isNormalized = m_Options.normalize.Get();
  // The paper counts in voxels and measures in pixels.
  const double countUnit = isNormalized ? referenceCount : 1.0;
  const double lengthUnit = isNormalized ? referenceRadius : fine.SmallestSpacing();
  const double areaUnit = (isNormalized ? fine.dimension : 1) * countUnit * fine.CellVolume() / lengthUnit;

  Energy energy{ m_Options.neighbors.Get(), m_Options.contrastFloor };
  energy.lengthScale = m_Options.lengthWeight.Get() / areaUnit;
  energy.dataScale = m_Options.dataWeight.Get() * level.mass / countUnit;
  energy.distanceScale = level.mass / (countUnit * lengthUnit);
  if (m_Options.volumeRange.IsSet())
  {
    energy.terms.push_back(
      std::make_unique<VolumeTerm>(m_Options.volumeWeight.Get() / (countUnit * countUnit), range, level.mass));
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
      MakeUserTerm(term, [this](std::ptrdiff_t offset) { return m_Box.ImageOffset(finest.lattice.IndexOf(offset)); }));
  }
  return energy;
}
} // namespace varseg::trust_region
