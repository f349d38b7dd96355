// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>
#include <vector>

namespace varseg
{
/** Asks the system to map a large block in few pieces. Faulting in small pages can take longer than filling them. */
void
PreferHugePages(void * memory, std::size_t bytes);

template <typename T>
struct UninitializedAllocator
{
  using value_type = T;
  using is_always_equal = std::true_type;
  /** Its memory is all 0. */
  bool clears{ false };

  UninitializedAllocator() = default;
  template <typename U>
  UninitializedAllocator(const UninitializedAllocator<U> & other)
    : clears(other.clears)
  {}

  T *
  allocate(std::size_t count) const
  {
    void * memory = clears ? std::calloc(count, sizeof(T)) : std::malloc(count * sizeof(T));
    // Cleared bytes are marks and labels, most of whose pages are never touched.
    PreferHugePages(memory, memory && !(clears && sizeof(T) == 1) ? count * sizeof(T) : 0);
    return memory ? static_cast<T *>(memory) : throw std::bad_alloc();
  }
  void
  deallocate(T * memory, std::size_t /*count*/) const
  {
    std::free(memory);
  }
  bool
  operator==(const UninitializedAllocator & /*other*/) const
  {
    return true;
  }
  bool
  operator!=(const UninitializedAllocator & /*other*/) const
  {
    return false;
  }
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

/** The system hands out a large block as zeros, and a page of it costs neither time nor memory until it is written.
 * Write before you read, though: a page that was read first must be taken back from every thread, which is slow. */
template <typename T>
Buffer<T>
Zeros(std::ptrdiff_t count)
{
  UninitializedAllocator<T> allocator;
  allocator.clears = true;
  return Buffer<T>(count, allocator);
}

/** 0 or 1 for each voxel of a lattice. */
using Mask = Buffer<std::uint8_t>;

/** One float for each voxel of a lattice. */
using Field = Buffer<float>;
} // namespace varseg
