// SPDX-License-Identifier: Apache-2.0
#include "parameters/RunCore.h"

#include "grid/Message.h"
#include "grid/Scalars.h"
#include "grid/Threads.h"
#include "parameters/FileOptions.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>

namespace varseg
{
namespace
{
/** Neighbours in time are as near as the nearest in space, so that the unit of time changes no result. */
double
LengthOfTimeStep(const Geometry & grid)
{
  double finest = 0.0;
  for (std::size_t axis = 0; axis < 3 && grid.size.size() == 4; ++axis)
  {
    finest = grid.size[axis] > 1 && (finest == 0.0 || grid.spacing[axis] < finest) ? grid.spacing[axis] : finest;
  }
  return finest;
}

/** A picture's colours share a unit, and so do a spectrum's many bands. Three channels of like range pass for colours.
 */
bool
HasOneUnit(const Volume & image)
{
  constexpr unsigned int mostSeparate = 8;
  if (image.channels != 3 || image.isColor)
  {
    return image.isColor || image.channels == 1 || image.channels > mostSeparate;
  }
  std::array<double, 3> spans{};
  for (unsigned int channel = 0; channel < 3; ++channel)
  {
    const auto [lowest, highest] = image.Channels(channel, 1).Range();
    spans[channel] = highest - lowest;
  }
  return *std::max_element(spans.begin(), spans.end()) <= 3 * *std::min_element(spans.begin(), spans.end());
}

/** Only the values of seeds, and the labels of `segment`'s objects, can pass a byte. */
Scalar
LabelTypeFor(const Method & method, const Arguments & arguments)
{
  const auto seeds = arguments.inputs.find("seeds");
  if (method.keepsSeedValues && seeds != arguments.inputs.end() && !seeds->second.empty())
  {
    // Background points may add one more.
    const auto [lowest, highest] = seeds->second.front().Range();
    return lowest < 0.0 || highest >= 255.0 ? Scalar::Int32 : Scalar::UInt8;
  }
  const auto & options = arguments.options;
  const bool   hasMany = Given<std::string>(options, "marks") || Given<double>(options, "object") ||
                       arguments.inputs.count("objects") > 0 || Given<std::vector<Numbers>>(options, "points");
  return hasMany ? Scalar::UInt16 : Scalar::UInt8;
}
} // namespace

void
RunAndWatch(Job job, const std::function<void(const Job &)> & segment, const std::function<void(double)> & onProgress)
{
  std::atomic<bool>   isAborted{ false };
  std::atomic<double> progress{ 0.0 };
  job.isAborted = [&] { return isAborted.load(); };
  job.onProgress = [&](double fraction) { progress = fraction; };
  std::future<void> run = std::async(std::launch::async, [&] { segment(job); });
  try
  {
    do
    {
      onProgress(progress);
    } while (run.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready);
  }
  catch (...)
  {
    isAborted = true;
    run.wait();
    throw;
  }
  run.get();
  onProgress(1.0);
}

Job
JobOf(const Method & method, Arguments & arguments)
{
  if (arguments.image.Dimension() < 2 || arguments.image.Dimension() > 4)
  {
    Fail("The image ", arguments.image.name, " has ", arguments.image.Dimension(), " axes. Give one with 2, 3 or 4.");
  }
  arguments.image = SizeOf(arguments.image.scalar) <= 2 ? arguments.image : arguments.image.As(Scalar::Float);
  Job job;
  job.image = arguments.image.View();
  job.image.lengthOfTimeStep = LengthOfTimeStep(job.image.geometry);
  for (const Input & input : method.inputs)
  {
    const auto given = arguments.inputs.find(input.flag);
    for (std::size_t place = 0; given != arguments.inputs.end() && place < given->second.size(); ++place)
    {
      job.inputs[ListedName(input.name, place)] = given->second[place].View();
    }
  }
  return job;
}

Job
WithChannelsApart(Job job, const Volume & image)
{
  if (HasOneUnit(image))
  {
    return job;
  }
  const std::string      list = "ChannelImage";
  std::vector<ImageView> views;
  for (unsigned int channel = 0; channel < image.channels; ++channel)
  {
    const Volume plane = image.Channels(channel, 1);
    job.copies.push_back(plane.pixels);
    views.push_back(plane.View());
  }
  for (std::size_t place = 0; job.inputs.count(ListedName(list, place)) > 0; ++place)
  {
    views.push_back(job.inputs[ListedName(list, place)]);
  }
  job.image.data = views[0].data;
  job.image.channels = 1;
  for (std::size_t place = 1; place < views.size(); ++place)
  {
    job.inputs[ListedName(list, place - 1)] = views[place];
  }
  return job;
}

Result
RunCore(const Method & method, Arguments arguments, const std::function<void(const Job &)> & segment)
try
{
  const auto started = std::chrono::steady_clock::now();
  Job        job = JobOf(method, arguments);
  job = WithChannelsApart(job, arguments.image);
  Result result{ Volume(arguments.image.geometry, LabelTypeFor(method, arguments)) };
  job.labels = result.labels.pixels.get();
  job.labelScalar = result.labels.scalar;
  job.summary = &result.summary;
  for (const Output & output : method.outputs)
  {
    if (arguments.outputs.count(output.flag) > 0)
    {
      job.outputs[output.name] = [&](unsigned int channels) {
        return (result.outputs[output.flag] = Volume(arguments.image.geometry, Scalar::Float, channels)).Data<float>();
      };
    }
  }
  UseItkThreads(job, arguments.threads);
  result.threads = job.threads;
  arguments.onProgress ? RunAndWatch(job, segment, arguments.onProgress) : segment(job);
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return result;
}
catch (const std::bad_alloc &)
{
  Fail("There is not enough memory for this image. Narrow the work with a mask.");
}
} // namespace varseg
