// SPDX-License-Identifier: Apache-2.0
#include "trust_region/Terms.h"

#include "grid/Masks.h"
#include "grid/Message.h"

#include <iterator>

namespace varseg::trust_region
{
namespace
{
class UserTerm : public Term
{
public:
  UserTerm(std::shared_ptr<const itk::RegionalTerm> term, std::function<std::ptrdiff_t(std::ptrdiff_t)> imageOffset)
    : m_Term(std::move(term))
    , m_ImageOffset(std::move(imageOffset))
  {}

  double
  ValueAfter(const Change & change) const override
  {
    const double value = m_Term->Value(ObjectAfter(change));
    if (std::isnan(value))
    {
      Fail("A regional term's value is NaN. Return a number, or infinity to forbid an object.");
    }
    return value;
  }

  void
  Apply(const Change & change) override
  {
    m_Object = ObjectAfter(change);
  }

  void
  AddGradient(const Workers &, Band & band) const override
  {
    Voxels voxels;
    for (const Packet & packet : band.packets)
    {
      ForLanes(packet.movable, [&](int lane) { voxels.push_back(m_ImageOffset(packet.offset + lane)); });
    }
    const std::vector<double> gradient = m_Term->Gradient(m_Object, voxels);
    if (gradient.size() != voxels.size() ||
        !std::all_of(gradient.begin(), gradient.end(), [](double slope) { return std::abs(slope) < 1e30; }))
    {
      Fail("A regional term's gradient is not one finite number for each of the ",
           voxels.size(),
           " voxels. Check its Gradient().");
    }
    auto slope = gradient.begin();
    for (Packet & packet : band.packets)
    {
      ForLanes(packet.movable, [&](int lane) { packet.cost[lane] += static_cast<float>(*slope++); });
    }
  }

private:
  using Voxels = itk::RegionalTerm::Voxels;

  Voxels
  ObjectAfter(Change change) const
  {
    for (Voxels * voxels : { &change.added, &change.removed })
    {
      std::transform(voxels->begin(), voxels->end(), voxels->begin(), m_ImageOffset);
    }
    Voxels kept;
    std::set_difference(
      m_Object.begin(), m_Object.end(), change.removed.begin(), change.removed.end(), std::back_inserter(kept));
    Voxels object;
    std::merge(kept.begin(), kept.end(), change.added.begin(), change.added.end(), std::back_inserter(object));
    return object;
  }

  std::shared_ptr<const itk::RegionalTerm>      m_Term;
  std::function<std::ptrdiff_t(std::ptrdiff_t)> m_ImageOffset;
  Voxels                                        m_Object;
};
} // namespace

Change
Filling(const Mask & object)
{
  Change change;
  change.added.reserve(CountOf(object));
  for (std::ptrdiff_t offset = 0, count = static_cast<std::ptrdiff_t>(object.size()); offset < count;)
  {
    const std::ptrdiff_t end = EndOfRun(object.data(), offset, count);
    for (std::ptrdiff_t voxel = offset; voxel < end && object[offset] != 0; ++voxel)
    {
      change.added.push_back(voxel);
    }
    offset = end;
  }
  return change;
}

double
VolumeTerm::Excess(std::ptrdiff_t count) const
{
  const double volume = m_Mass * static_cast<double>(count);
  return volume - std::clamp(volume, m_Range.minimum, m_Range.maximum);
}

double
VolumeTerm::ValueAfter(const Change & change) const
{
  return 0.5 * m_Weight * std::pow(Excess(m_Count + change.Growth()), 2);
}

void
VolumeTerm::AddGradient(const Workers & workers, Band & band) const
{
  const auto slope = static_cast<float>(m_Weight * m_Mass * Excess(m_Count));
  if (slope != 0.0F)
  {
    ForPackets(workers, band, [&](std::ptrdiff_t number) {
      for (float & cost : band.packets[number].cost)
      {
        cost += slope;
      }
    });
  }
}

std::unique_ptr<Term>
MakeUserTerm(std::shared_ptr<const itk::RegionalTerm> term, std::function<std::ptrdiff_t(std::ptrdiff_t)> imageOffset)
{
  return std::make_unique<UserTerm>(std::move(term), std::move(imageOffset));
}
} // namespace varseg::trust_region
