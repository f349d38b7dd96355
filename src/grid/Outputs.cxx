// SPDX-License-Identifier: Apache-2.0
#include "grid/Outputs.h"

#include "grid/Frame.h"
#include "grid/Masks.h"
#include "grid/Message.h"
#include "grid/Scalars.h"

namespace varseg
{
void
RequireWritable(const WorkingBox & box, const std::vector<std::int64_t> & values)
{
  for (const std::int64_t value : values)
  {
    if (!CanHold(box.GetJob().labelScalar, value))
    {
      Fail("The label ", value, " does not fit the output's pixel type. Use a wider type, or smaller labels.");
    }
  }
}

void
WriteLabels(const WorkingBox & box, const std::uint8_t * numbers, const std::vector<std::int64_t> & values)
{
  RequireWritable(box, values);
  using Counts = std::vector<std::ptrdiff_t>;
  const Job &          job = box.GetJob();
  const std::ptrdiff_t length = box.GetLattice().size[0];
  const auto           writeRow = [&](Counts & counts, std::ptrdiff_t offset, const Index & index) {
    WithType(job.labelScalar, job.labels, [&](auto * labels) {
      using Label = std::remove_pointer_t<decltype(labels)>;
      labels += box.ImageOffset(index);
      const std::ptrdiff_t step = box.ImageStep();
      for (std::ptrdiff_t x = 0; x < length;)
      {
        std::ptrdiff_t end = EndOfRun(numbers + offset, x, length);
        end = box.GetMask() ? EndOfRun(box.GetMask() + offset, x, end) : end;
        const bool isInside = box.IsInside(offset + x);
        const auto label = static_cast<Label>(isInside ? values[numbers[offset + x]] : 0);
        if (isInside)
        {
          counts[numbers[offset + x]] += end - x;
        }
        for (; x < end; ++x)
        {
          labels[x * step] = label;
        }
      }
    });
  };
  const Counts counts =
    box.GetWorkers().ReduceRows(box.GetLattice(), Counts(values.size(), 0), writeRow, AddEach<Counts>);
  job.summary->volumes.clear();
  for (std::size_t number = 0; number < values.size(); ++number)
  {
    if (values[number] != 0)
    {
      job.summary->volumes[values[number]] += static_cast<double>(counts[number]) * box.VoxelVolume();
    }
  }
}

void
WriteField(const WorkingBox & box, const std::string & name, const std::vector<const float *> & planes, float outside)
{
  if (!box.Wants(name))
  {
    return;
  }
  const auto channels = static_cast<std::ptrdiff_t>(planes.size());
  float *    output = box.GetJob().outputs.at(name)(static_cast<unsigned int>(channels));
  const auto count = static_cast<std::ptrdiff_t>(VoxelCount(box.GetJob().image.geometry)) * channels;
  box.GetWorkers().ForBlocks(count, 8 * Workers::voxelsPerBlock, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    std::fill(output + begin, output + end, outside);
  });
  box.GetWorkers().ForRows(box.GetLattice(), [&](std::ptrdiff_t offset, const Index & index) {
    float * pixel = output + box.ImageOffset(index) * channels;
    for (std::ptrdiff_t x = 0; x < box.GetLattice().size[0]; ++x)
    {
      for (std::ptrdiff_t channel = 0; channel < channels && box.IsInside(offset + x); ++channel)
      {
        pixel[x * box.ImageStep() * channels + channel] = planes[channel][offset + x];
      }
    }
  });
}
} // namespace varseg
