/*=========================================================================
 *
 *  Copyright The VariationalSegmentation developers
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkVariationalSegmentationJob_h
#define itkVariationalSegmentationJob_h

// How the filter templates hand their images to the compiled cores. Namespace varseg is internal and may change.

#include "itkVariationalSegmentationTypes.h"

#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <type_traits>

namespace itk
{
class MultiThreaderBase;
} // namespace itk

namespace varseg
{
/** Bad input. The message names the input, the cause and a remedy. */
class VariationalSegmentation_EXPORT Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/** Unwinds a core when the user aborts. */
class VariationalSegmentation_EXPORT Aborted : public std::exception
{};

enum class Scalar : std::uint8_t
{
  Int8,
  UInt8,
  Int16,
  UInt16,
  Int32,
  UInt32,
  Int64,
  UInt64,
  Float,
  Double
};

template <typename T>
constexpr Scalar
ScalarOf()
{
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "pixel components must be plain numbers");
  if constexpr (std::is_floating_point_v<T>)
  {
    return sizeof(T) == 4 ? Scalar::Float : Scalar::Double;
  }
  else
  {
    return static_cast<Scalar>(2 * ((sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4)) + std::is_unsigned_v<T>);
  }
}

/** Where a buffer's voxels lie. */
struct Geometry
{
  std::vector<std::size_t> size;
  /** The ITK index of the first voxel. */
  std::vector<std::int64_t> start;
  std::vector<double>       spacing;
  /** The position of the first voxel, which is not ITK's origin when `start` is not 0. */
  std::vector<double> origin;
  /** Row by row; column j is the direction of axis j. */
  std::vector<double> direction;
};

/** Somebody else's pixels: first axis fastest, channels interleaved. */
struct ImageView
{
  Geometry     geometry;
  const void * data{ nullptr };
  Scalar       scalar{ Scalar::Float };
  unsigned int channels{ 1 };
  /** Above 0, the last axis is time, and a step along it counts as this length whatever its spacing. */
  double lengthOfTimeStep{ 0.0 };
};

/** Images that form a list are named "PriorImage", "PriorImage 2", "PriorImage 3" and so on. */
inline std::string
ListedName(const std::string & name, std::size_t position)
{
  return position == 0 ? name : name + " " + std::to_string(position + 1);
}

/** One update of one filter. */
struct Job
{
  ImageView                        image;
  std::map<std::string, ImageView> inputs;
  /** Owns those inputs that are copies. */
  std::vector<std::shared_ptr<const void>> copies;

  /** The label output on the image's grid, all 0 at first. */
  void * labels{ nullptr };
  Scalar labelScalar{ Scalar::UInt8 };
  /** The requested soft outputs. Each function allocates that many interleaved channels on the image's grid. */
  std::map<std::string, std::function<float *(unsigned int)>> outputs;
  itk::SegmentationSummary *                                  summary{ nullptr };

  unsigned int threads{ 1 };
  /** Runs a function on up to that many threads at once, and waits. It must not throw. */
  std::function<void(unsigned int, const std::function<void()> &)> runOnThreads;
  std::function<bool()>                                            isAborted;
  std::function<void(double)>                                      onProgress;
  /** The argument writes the labels of the moment into `labels`. */
  std::function<void(const std::function<void()> &)> onIteration;
};

/** Lets the job use that threader, with at most that many threads. */
VariationalSegmentation_EXPORT void
UseThreader(Job & job, itk::MultiThreaderBase * threader, unsigned int threads);

/** Appends one channel of an image, or each if `channel` is below 0, to the list of that name. The job has its image;
 * of an input that covers more of that image's grid, only the shared part is taken. */
VariationalSegmentation_EXPORT void
AddInput(Job & job, const std::string & list, const ImageView & view, int channel);
} // namespace varseg

#endif
