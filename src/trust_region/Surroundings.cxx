// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Surroundings.h"

#include "grid/Marks.h"
#include "grid/Masks.h"

#include <cmath>

namespace varseg::trust_region
{
namespace
{
bool
HasSeeds(const WorkingBox & box, const itk::FastTrustRegionOptions & options)
{
  return box.Has("SeedImage") || !options.seeds.object.empty() || !options.seeds.background.empty();
}
} // namespace

Surroundings::Surroundings(const WorkingBox &                  box,
                           const itk::FastTrustRegionOptions & options,
                           bool                                takesAll,
                           const RoughMask *                   rough)
  : m_Lattice(box.GetLattice())
  , m_Marks(takesAll
              ? Box()
              : (!rough || HasSeeds(box, options) ? BoundsOfMarks(box, options.seeds, options.start) : rough->Bounds()))
  , m_Box(m_Lattice.Whole())
{
  // In radii of the object. A start is about as large as it, while seeds may lie at one end of a long one.
  constexpr double aroundStart = 1.5;
  constexpr double aroundSeeds = 4.0;
  // In the smallest spacing, where nothing says how large the object is.
  constexpr double aroundLoneSeeds = 48.0;
  if (m_Marks.IsEmpty())
  {
    return;
  }
  if (rough)
  {
    m_Marks.Include(rough->Bounds());
    m_Margin = std::max(0.3 * rough->Radius(), 6.0 * m_Lattice.SmallestSpacing());
    m_Box = m_Lattice.Grown(m_Marks, m_Margin);
    return;
  }
  const auto radiusOf = [&](double count) { return BallRadius(m_Lattice.dimension, count * m_Lattice.CellVolume()); };
  const auto & [least, most] = options.volumeRange;
  const bool   isSized = most <= 8.0 * least;
  const double wanted = std::max(isSized ? most : least, 0.0) / box.VoxelVolume();
  const double marked = radiusOf(static_cast<double>(m_Lattice.Cropped(m_Marks).count));
  const bool   hasStart = (box.Has("InitialImage") || !options.start.box.empty()) && marked > radiusOf(wanted);
  m_Margin = hasStart ? aroundStart * marked : aroundSeeds * std::max(marked, radiusOf(wanted));
  // For a large object so much room is dear, and the box widens anyway if the object reaches its border.
  constexpr double leastAroundSeeds = 2.0;
  constexpr double ample = 64.0;
  m_Margin = hasStart
               ? m_Margin
               : std::clamp(ample * m_Lattice.SmallestSpacing(), m_Margin * leastAroundSeeds / aroundSeeds, m_Margin);
  m_Margin = std::max(m_Margin, (hasStart || isSized ? 12.0 : aroundLoneSeeds) * m_Lattice.SmallestSpacing());
  // In a thin image or mask the range needs more room than a ball does.
  for (Place(); !m_Box.Holds(m_Lattice.Whole()) && static_cast<double>(box.Cropped(m_Box).InsideCount()) < 4.0 * wanted;
       Place())
  {
    m_Margin *= 2.0;
  }
}

void
Surroundings::Place()
{
  m_Box = std::isfinite(m_Margin) ? m_Lattice.Grown(m_Marks, m_Margin) : m_Lattice.Whole();
  // Saving less is not worth the risk of a second run.
  m_Box = 2 * m_Lattice.Cropped(m_Box).count > m_Lattice.count ? m_Lattice.Whole() : m_Box;
}

bool
Surroundings::WidenIfReached(const Box & object)
{
  Box placed{ Sum(object.begin, m_Box.begin), Sum(object.end, m_Box.begin) };
  if (object.IsEmpty() || m_Box.Holds(m_Lattice.Grown(placed, m_Lattice.SmallestSpacing())))
  {
    return false;
  }
  m_Marks.Include(placed);
  m_Margin *= 1.5;
  Place();
  return true;
}
} // namespace varseg::trust_region
