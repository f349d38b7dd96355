// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "grid/Packet.h"
#include "grid/Buffer.h"

#include <cstddef>

namespace varseg::mixture
{

/** A view of float arrays that lie `stride` apart: one for each class or channel. */
struct Planes
{
  float *        data{ nullptr };
  std::ptrdiff_t stride{ 0 };

  float *
  operator[](std::ptrdiff_t plane) const
  {
    return data + plane * stride;
  }
  /** The same planes from a later position on. No planes stay none. */
  Planes
  From(std::ptrdiff_t position) const
  {
    return { data ? data + position : nullptr, stride };
  }
};

/** Planes that own their memory, which is 0 at first. */
class PlaneStore : public Planes
{
public:
  PlaneStore() = default;
  PlaneStore(std::ptrdiff_t planes, std::ptrdiff_t length)
    : m_Values(Zeros<float>(planes * length))
  {
    data = m_Values.data();
    stride = length;
  }
  PlaneStore(PlaneStore &&) = default;
  PlaneStore &
  operator=(PlaneStore &&) = default;

private:
  Field m_Values;
};
} // namespace varseg::mixture
