#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace varseg
{
template <typename T>
struct UninitializedAllocator : std::allocator<T>
{
  template <typename U>
  struct rebind
  {
    using other = UninitializedAllocator<U>;
  };
  template <typename U, typename... Arguments>
  void
  construct(U * place, Arguments &&... arguments)
  {
    if constexpr (sizeof...(Arguments) == 0)
    {
      ::new (place) U;
    }
    else
    {
      ::new (place) U(std::forward<Arguments>(arguments)...);
    }
  }
};

/** A vector that Buffer<T>(n) and resize(n) leave uninitialised, so that the threads that fill it touch it first. */
template <typename T>
using Buffer = std::vector<T, UninitializedAllocator<T>>;

/** 0 or 1 for each voxel of a lattice. */
using Mask = Buffer<std::uint8_t>;

/** One float for each voxel of a lattice. */
using Field = Buffer<float>;
} // namespace varseg
