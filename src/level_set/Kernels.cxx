// SPDX-License-Identifier: Apache-2.0
#include "level_set/Kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "level_set/Kernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>

#include "grid/Vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace varseg::level_set::HWY_NAMESPACE
{
using namespace vectors::HWY_NAMESPACE;
static_assert(packetSize % hn::MaxLanes(Tag()) == 0);
using IntegerTag = hn::RebindToSigned<Tag>;
using Lanes = hn::Mask<Tag>;

/** The lanes whose bits are set, counting from the lowest. */
HWY_INLINE Lanes
LanesOf(unsigned int bits)
{
  const std::array<std::uint8_t, 8> bytes{ static_cast<std::uint8_t>(bits), static_cast<std::uint8_t>(bits >> 8) };
  return hn::LoadMaskBits(Tag(), bytes.data());
}

/** The neighbours of one vector of voxels on one side. */
struct Side
{
  unsigned int   exists;
  std::ptrdiff_t position;
  std::ptrdiff_t slot;

  HWY_INLINE Vector
  Dense(const float * values, Vector otherwise) const
  {
    return hn::IfThenElse(LanesOf(exists), Get(values + position), otherwise);
  }
  HWY_INLINE Vector
  Compact(const float * values, Vector otherwise) const
  {
    return hn::IfThenElse(LanesOf(exists), Get(values + slot), otherwise);
  }
};

/** Walks over the packets, one vector of voxels at a time. A fixed number of axes lets the compiler unroll. */
template <int VAxes>
class Cursor
{
public:
  HWY_INLINE explicit Cursor(const Packets & packets)
    : m_Domain(packets.grid.Domain().data())
    , m_Band(packets.front.band.data())
    , m_Words(packets.front.words.data())
    , m_Slots(packets.front.slots.data())
    , m_Axes(packets.grid.Axes())
    , m_Slot((packets.begin + 1) * packetSize)
    , m_End((packets.end + 1) * packetSize)
  {
    for (int axis = 0; axis < Axes(); ++axis)
    {
      m_WordStrides[axis] = packets.grid.Stride(axis) / packetSize;
      m_InverseSteps[axis] = static_cast<float>(1.0 / packets.grid.Step(axis));
    }
  }

  HWY_INLINE bool
  IsValid() const
  {
    return m_Slot < m_End;
  }
  HWY_INLINE void
  Advance()
  {
    m_Slot += Step();
  }
  HWY_INLINE int
  Axes() const
  {
    return VAxes > 0 ? VAxes : m_Axes;
  }
  HWY_INLINE float
  InverseStep(int axis) const
  {
    return m_InverseSteps[axis];
  }
  HWY_INLINE std::ptrdiff_t
             Slot() const
  {
    return m_Slot;
  }
  HWY_INLINE std::ptrdiff_t
             Lane() const
  {
    return m_Slot & (packetSize - 1);
  }
  HWY_INLINE std::ptrdiff_t
             Position() const
  {
    return WordIndex() * packetSize + Lane();
  }
  HWY_INLINE unsigned int
  Band() const
  {
    return m_Band[WordIndex()] >> Lane() & ((1U << Step()) - 1);
  }
  /** The function and the edges are too scattered for the processor to see them coming. */
  HWY_INLINE void
  Prefetch(const float * values, std::ptrdiff_t layers) const
  {
    constexpr std::ptrdiff_t lead = 8;
    if (m_Slot + lead * packetSize < m_End)
    {
      hwy::Prefetch(values +
                    (m_Words[m_Slot / packetSize - 1 + lead] + layers * m_WordStrides[Axes() - 1]) * packetSize);
    }
  }

  HWY_INLINE Side
  Neighbor(int axis, std::ptrdiff_t sign) const
  {
    const std::ptrdiff_t word = WordIndex();
    if (axis == 0)
    {
      const unsigned int own = m_Domain[word];
      const unsigned int beside = m_Domain[word + sign];
      const unsigned int exists =
        sign < 0 ? own << 1 | beside >> (packetSize - 1) : own >> 1 | beside << (packetSize - 1);
      return { exists >> Lane(), Position() + sign, m_Slot + sign };
    }
    const std::ptrdiff_t other = word + sign * m_WordStrides[axis];
    return { static_cast<unsigned int>(m_Domain[other]) >> Lane(),
             other * packetSize + Lane(),
             m_Slots[other] * packetSize + Lane() };
  }

  /** (I - Laplacian) at these voxels, given their values and the compact array that holds their neighbours'. */
  HWY_INLINE Vector
  Operator(Vector own, const float * values) const
  {
    Vector result = own;
    for (int axis = 0; axis < Axes(); ++axis)
    {
      const Side   before = Neighbor(axis, -1);
      const Side   after = Neighbor(axis, 1);
      const Vector around = values ? hn::Add(before.Compact(values, own), after.Compact(values, own))
                                   : hn::Add(hn::IfThenZeroElse(LanesOf(before.exists), own),
                                             hn::IfThenZeroElse(LanesOf(after.exists), own));
      result = hn::MulAdd(All(InverseStep(axis) * InverseStep(axis)), hn::Sub(hn::Add(own, own), around), result);
    }
    return hn::IfThenElseZero(LanesOf(Band()), result);
  }

private:
  HWY_INLINE std::ptrdiff_t
             WordIndex() const
  {
    return m_Words[static_cast<std::size_t>(m_Slot) / packetSize - 1];
  }

  const Word *                             m_Domain;
  const Word *                             m_Band;
  const std::int32_t *                     m_Words;
  const std::int32_t *                     m_Slots;
  int                                      m_Axes;
  std::ptrdiff_t                           m_Slot;
  std::ptrdiff_t                           m_End;
  std::array<std::ptrdiff_t, maxDimension> m_WordStrides{};
  std::array<float, maxDimension>          m_InverseSteps{};
};

template <int VAxes>
void
NormalsIn(const Packets & packets, const Normals & normals)
{
  const float * function = packets.front.function.data();
  for (Cursor<VAxes> at(packets); at.IsValid(); at.Advance())
  {
    at.Prefetch(function, 1);
    const Vector own = Get(function + at.Position());
    Vector       squaredNorm = All(1e-12F);
    for (int axis = 0; axis < at.Axes(); ++axis)
    {
      const Vector difference =
        hn::Sub(at.Neighbor(axis, 1).Dense(function, own), at.Neighbor(axis, -1).Dense(function, own));
      const Vector slope = hn::Mul(difference, All(at.InverseStep(axis) / 2));
      squaredNorm = hn::MulAdd(slope, slope, squaredNorm);
      Put(slope, normals[axis] + at.Slot());
    }
    const Vector scale = hn::Div(All(1), hn::Sqrt(squaredNorm));
    for (int axis = 0; axis < at.Axes(); ++axis)
    {
      Put(hn::Mul(Get(normals[axis] + at.Slot()), scale), normals[axis] + at.Slot());
    }
  }
}

/** (1 + cos(pi u / epsilon)) / (2 epsilon) within epsilon of 0, as the square of a cosine's series. */
HWY_INLINE Vector
Delta(Vector function)
{
  constexpr float epsilon = 1.5F;
  const Vector    angle = hn::Mul(function, All(1.5707963F / epsilon));
  const Vector    square = hn::Mul(angle, angle);
  Vector          cosine = All(1.0F / 40320);
  for (const float coefficient : { -1.0F / 720, 1.0F / 24, -0.5F, 1.0F })
  {
    cosine = hn::MulAdd(cosine, square, All(coefficient));
  }
  return hn::IfThenElseZero(hn::Lt(hn::Abs(function), All(epsilon)),
                            hn::Mul(hn::Mul(cosine, cosine), All(1 / epsilon)));
}

/** From -1 where the intensities speak for the background to 1 where they speak for the object. */
HWY_INLINE Vector
Vote(const std::vector<RegionChannel> & regions, std::ptrdiff_t position)
{
  Vector vote = All(0);
  for (const RegionChannel & channel : regions)
  {
    const auto levels = hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), channel.levels.data() + position);
    vote = hn::Add(vote, hn::GatherIndex(Tag(), channel.votes.data(), hn::PromoteTo(IntegerTag(), levels)));
  }
  return hn::Min(hn::Max(vote, All(-1)), All(1));
}

template <int VAxes>
void
GradientIn(const Packets & packets, const Energy & energy, const Normals & normals, float * gradient)
{
  const float * function = packets.front.function.data();
  const float * edges = energy.edges.data();
  const auto    distanceWeight = static_cast<float>(energy.distanceWeight);
  const auto    lengthWeight = static_cast<float>(energy.lengthWeight);
  const auto    droppedSmoothing = static_cast<float>(energy.lengthWeight * (1.0 - energy.smoothing));
  const auto    areaWeight = static_cast<float>(energy.areaWeight);
  const auto    regionWeight = static_cast<float>(energy.regionWeight);
  // This share of the delta function lets a front cross a thick slice about as fast as it moves within one.
  const float bridge = energy.bridgesSlices ? 0.3F : 0.0F;
  for (Cursor<VAxes> at(packets); at.IsValid(); at.Advance())
  {
    at.Prefetch(function, 1);
    at.Prefetch(edges, 1);
    if (at.Band() == 0)
    {
      Put(All(0), gradient + at.Slot());
      continue;
    }
    const Vector own = Get(function + at.Position());
    const Vector edge = Get(edges + at.Position());
    Vector       delta = Delta(own);
    Vector       laplacian = All(0);
    Vector       curvature = All(0);
    Vector       edgeFlux = All(0);
    for (int axis = 0; axis < at.Axes(); ++axis)
    {
      const float  inverse = at.InverseStep(axis);
      const Vector mirrored = hn::Neg(Get(normals[axis] + at.Slot()));
      for (const int sign : { -1, 1 })
      {
        const Side   side = at.Neighbor(axis, sign);
        const Vector other = side.Dense(function, own);
        const Vector flux = hn::Mul(side.Compact(normals[axis], mirrored), All(static_cast<float>(sign) * inverse / 2));
        laplacian = hn::MulAdd(hn::Sub(other, own), All(inverse * inverse), laplacian);
        curvature = hn::Add(curvature, flux);
        edgeFlux = hn::MulAdd(side.Dense(edges, edge), flux, edgeFlux);
        if (inverse < 1.0F)
        {
          delta = hn::Max(
            delta,
            hn::IfThenElseZero(hn::Lt(hn::Mul(own, other), All(0)), All(bridge * inverse * (1 - inverse * inverse))));
        }
      }
    }
    Vector force = hn::MulAdd(
      All(lengthWeight), edgeFlux, hn::Mul(edge, hn::NegMulAdd(All(droppedSmoothing), curvature, All(areaWeight))));
    if (!hn::AllTrue(Tag(), hn::Eq(delta, All(0))))
    { // An edge weakens a vote for the object, which would otherwise carry the front into a neighbour of like
      // intensity.
      constexpr float keptOnEdges = 0.3F;
      const Vector    vote = Vote(energy.regions, at.Position());
      const Vector    weakened = hn::Mul(vote, hn::MulAdd(edge, All(1 - keptOnEdges), All(keptOnEdges)));
      force = hn::NegMulAdd(All(regionWeight), hn::Min(vote, weakened), force);
    }
    const Vector total = hn::NegMulAdd(delta, force, hn::Mul(All(distanceWeight), hn::Sub(curvature, laplacian)));
    Put(hn::IfThenElseZero(LanesOf(at.Band()), total), gradient + at.Slot());
  }
}

template <int VAxes>
void
OperatorIn(const Packets & packets, const float * values, float * result)
{
  for (Cursor<VAxes> at(packets); at.IsValid(); at.Advance())
  {
    Put(at.Operator(values ? Get(values + at.Slot()) : All(1), values), result + at.Slot());
  }
}

template <int VAxes>
void
ChebyshevIn(const Packets & packets, const ChebyshevStep step)
{
  const Vector momentum = All(static_cast<float>(step.momentum));
  const Vector rate = All(static_cast<float>(step.rate));
  for (Cursor<VAxes> at(packets); at.IsValid(); at.Advance())
  {
    if (at.Band() == 0)
    {
      Put(All(0), step.next + at.Slot());
      continue;
    }
    const Vector direction = Get(step.direction + at.Slot());
    const Vector residual = hn::Sub(Get(step.residual + at.Slot()), at.Operator(direction, step.direction));
    const Vector next = hn::MulAdd(momentum, direction, hn::Mul(rate, residual));
    Put(residual, step.residual + at.Slot());
    Put(next, step.next + at.Slot());
    Put(hn::Add(Get(step.solution + at.Slot()), next), step.solution + at.Slot());
  }
}

template <typename Kernel, typename... Arguments>
HWY_INLINE void
CallForAxes(Kernel inTwo, Kernel inThree, Kernel inAny, const Packets & packets, const Arguments &... arguments)
{
  (packets.grid.Axes() == 2 ? inTwo : packets.grid.Axes() == 3 ? inThree : inAny)(packets, arguments...);
}

void
NormalsOf(const Packets & packets, const Normals & normals)
{
  CallForAxes(NormalsIn<2>, NormalsIn<3>, NormalsIn<0>, packets, normals);
}

void
GradientOf(const Packets & packets, const Energy & energy, const Normals & normals, float * gradient)
{
  CallForAxes(GradientIn<2>, GradientIn<3>, GradientIn<0>, packets, energy, normals, gradient);
}

void
OperatorOf(const Packets & packets, const float * values, float * result)
{
  CallForAxes(OperatorIn<2>, OperatorIn<3>, OperatorIn<0>, packets, values, result);
}

void
ChebyshevOf(const Packets & packets, const ChebyshevStep & step)
{
  CallForAxes(ChebyshevIn<2>, ChebyshevIn<3>, ChebyshevIn<0>, packets, step);
}

void
DescentOf(const Packets & packets, const float * gradient, float timeStep, float limit, float * function, Word * signs)
{
  for (Cursor<0> at(packets); at.IsValid(); at.Advance())
  {
    at.Prefetch(function, 0);
    const Vector moved = hn::NegMulAdd(All(timeStep), Get(gradient + at.Slot()), Get(function + at.Position()));
    Put(hn::Min(hn::Max(moved, All(-limit)), All(limit)), function + at.Position());
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(Tag(), hn::Lt(moved, All(0)), bytes.data());
    Word & word = signs[at.Slot() / packetSize - 1];
    word = static_cast<Word>((at.Lane() == 0 ? 0 : word) | (bytes[0] | bytes[1] << 8) << at.Lane());
  }
}
} // namespace varseg::level_set::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace varseg::level_set
{
HWY_EXPORT(NormalsOf);
HWY_EXPORT(GradientOf);
HWY_EXPORT(OperatorOf);
HWY_EXPORT(ChebyshevOf);
HWY_EXPORT(DescentOf);

void
ComputeNormals(const Packets & packets, const Normals & normals)
{
  HWY_DYNAMIC_DISPATCH(NormalsOf)(packets, normals);
}

void
ComputeGradient(const Packets & packets, const Energy & energy, const Normals & normals, float * gradient)
{
  HWY_DYNAMIC_DISPATCH(GradientOf)(packets, energy, normals, gradient);
}

void
ApplyOperator(const Packets & packets, const float * values, float * result)
{
  HWY_DYNAMIC_DISPATCH(OperatorOf)(packets, values, result);
}

void
TakeChebyshevStep(const Packets & packets, const ChebyshevStep & step)
{
  HWY_DYNAMIC_DISPATCH(ChebyshevOf)(packets, step);
}

void
Descend(const Packets & packets, const float * gradient, double timeStep, float limit, float * function, Word * signs)
{
  HWY_DYNAMIC_DISPATCH(DescentOf)(packets, gradient, static_cast<float>(timeStep), limit, function, signs);
}
} // namespace varseg::level_set
#endif
