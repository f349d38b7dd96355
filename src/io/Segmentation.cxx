// SPDX-License-Identifier: Apache-2.0
#include "io/Segmentation.h"

#include "grid/Frame.h"
#include "grid/Message.h"
#include "grid/Scalars.h"
#include "io/Format.h"
#include "io/Preview.h"
#include "io/TextFile.h"

#include <algorithm>
#include <set>
#include <utility>

namespace varseg
{
namespace
{
struct Segment
{
  SegmentLook  look;
  unsigned int layer;
  std::int32_t value;
  std::int32_t label;
  std::size_t  voxels;
};

std::vector<Segment>
SegmentsOf(const Volume & layers)
{
  std::vector<Segment> segments;
  for (std::size_t number = 0; layers.fields.count(Text("Segment", number, "_ID")) > 0; ++number)
  {
    const auto field = [&](const char * key, const std::string & fallback) {
      const auto found = layers.fields.find(Text("Segment", number, "_", key));
      return found == layers.fields.end() ? fallback : found->second;
    };
    // Before Slicer 4.11 each segment had a layer of its own.
    const double layer = ParseNumber(field("Layer", Text(number)), layers.name);
    const double value = ParseNumber(field("LabelValue", "1"), layers.name);
    if (layer < 0 || layer >= layers.channels || value < 1 || value > 2e9)
    {
      Fail("Segment ",
           number,
           " of ",
           layers.name,
           " claims the value ",
           value,
           " in layer ",
           layer,
           ", which cannot be. Save it again.");
    }
    const auto whole = static_cast<std::int32_t>(value);
    segments.push_back(
      { { field("Name", field("ID", "")), field("Color", "") }, static_cast<unsigned int>(layer), whole, whole, 0 });
  }
  return segments;
}

std::vector<Segment>
Picked(const Volume & layers, const std::vector<std::string> & names)
{
  std::vector<Segment>   all = SegmentsOf(layers);
  std::set<std::int32_t> values;
  std::string            known;
  for (const Segment & segment : all)
  {
    values.insert(segment.value);
    known += (known.empty() ? "\"" : ", \"") + segment.look.name + "\"";
  }
  for (std::size_t place = 0; place < all.size() && values.size() < all.size(); ++place)
  {
    all[place].label = static_cast<std::int32_t>(place + 1);
  }
  std::vector<Segment> picked;
  for (const std::string & name : names)
  {
    const auto isNamed = [&](const Segment & segment) { return segment.look.name == name; };
    if (const auto count = std::count_if(all.begin(), all.end(), isNamed); count != 1)
    {
      Fail(layers.name,
           " has ",
           count,
           " segments named \"",
           name,
           "\". Its segments are: ",
           known.empty() ? "none" : known,
           ".");
    }
    picked.push_back(*std::find_if(all.begin(), all.end(), isNamed));
    picked.back().label = static_cast<std::int32_t>(picked.size());
  }
  return names.empty() ? all : picked;
}

template <typename Visit>
void
ForVoxelsOf(const Volume & layers, const Segment & segment, Visit && visit)
{
  WithType(layers.scalar, layers.pixels.get(), [&, count = VoxelCount(layers.geometry)](const auto * values) {
    for (std::size_t voxel = 0; voxel < count; ++voxel)
    {
      if (static_cast<double>(values[voxel * layers.channels + segment.layer]) == segment.value)
      {
        visit(voxel);
      }
    }
  });
}

void
AddLayer(Volume & layers)
{
  const Volume old = layers;
  ++layers.channels;
  RequireRoomFor(layers);
  layers.pixels = Volume(layers.geometry, layers.scalar, layers.channels).pixels;
  auto * next = layers.Data<std::uint16_t>();
  for (std::size_t voxel = 0, count = VoxelCount(old.geometry); voxel < count; ++voxel)
  {
    next = std::copy_n(old.Data<std::uint16_t>() + voxel * old.channels, old.channels, next);
    *next++ = 0;
  }
}
} // namespace

void
AddSegment(Volume & layers, const SegmentLook & look, std::uint16_t value, const std::vector<std::uint32_t> & voxels)
{
  unsigned int layer = 0;
  const auto   at = [&](std::size_t voxel) -> std::uint16_t & {
    return layers.Data<std::uint16_t>()[voxel * layers.channels + layer];
  };
  while (layer < layers.channels && std::any_of(voxels.begin(), voxels.end(), at))
  {
    ++layer;
  }
  if (layer == layers.channels)
  {
    AddLayer(layers);
  }
  for (const std::uint32_t voxel : voxels)
  {
    at(voxel) = value;
  }
  const std::map<std::string, std::string> fields{ { "ID", Text("Segment_", value) },
                                                   { "Name", look.name },
                                                   { "Color", look.color },
                                                   { "Layer", Text(layer) },
                                                   { "LabelValue", Text(value) } };
  const std::string                        prefix = Text("Segment", layers.fields.size() / fields.size(), "_");
  for (const auto & [key, text] : fields)
  {
    layers.fields[prefix + key] = text;
  }
}

bool
IsSegmentation(const Volume & volume)
{
  return volume.fields.count("Segment0_ID") > 0;
}

Volume
FlattenSegments(const Volume & layers, const std::vector<std::string> & names, Remarks & remarks)
{
  std::vector<Segment> segments = Picked(layers, names);
  Volume               labels = layers;
  for (Segment & segment : segments)
  {
    labels.segmentOrder.push_back(segment.label);
    ForVoxelsOf(layers, segment, [&](std::size_t) { ++segment.voxels; });
  }
  std::stable_sort(
    segments.begin(), segments.end(), [](const Segment & a, const Segment & b) { return a.voxels > b.voxels; });

  labels.scalar = Scalar::Int32;
  labels.channels = 1;
  labels.fields.clear();
  labels.pixels = Volume(labels.geometry, labels.scalar).pixels;
  auto * values = labels.Data<std::int32_t>();
  std::fill_n(values, VoxelCount(labels.geometry), 0);
  std::size_t overlap = 0;
  for (const Segment & segment : segments)
  {
    labels.segments[segment.label] = segment.look;
    ForVoxelsOf(layers, segment, [&](std::size_t voxel) {
      overlap += static_cast<std::size_t>(std::exchange(values[voxel], segment.label) != 0);
    });
  }
  if (overlap > 0)
  {
    remarks.notices.push_back(
      Text("Segments of ", layers.name, " overlap in ", overlap, " voxels, which went to the smaller segment."));
  }
  return labels;
}

std::vector<Volume>
SeparateLayers(const Volume & layers, const std::vector<std::string> & names)
{
  Volume blank = layers;
  blank.scalar = Scalar::Int32;
  blank.channels = 1;
  blank.fields.clear();
  std::map<unsigned int, std::map<double, std::int32_t>> labelsByLayer;
  for (const Segment & segment : Picked(layers, names))
  {
    blank.segments[segment.label] = segment.look;
    labelsByLayer[segment.layer][segment.value] = segment.label;
  }
  std::vector<Volume> separate;
  for (const auto & entry : labelsByLayer)
  {
    Volume & own = separate.emplace_back(blank);
    own.pixels = Volume(own.geometry, own.scalar).pixels;
    WithType(layers.scalar, layers.pixels.get(), [&, count = VoxelCount(layers.geometry)](const auto * values) {
      for (std::size_t voxel = 0; voxel < count; ++voxel)
      {
        const auto value = static_cast<double>(values[voxel * layers.channels + entry.first]);
        if (const auto found = value == 0.0 ? entry.second.end() : entry.second.find(value);
            found != entry.second.end())
        {
          own.Data<std::int32_t>()[voxel] = found->second;
        }
      }
    });
  }
  return separate;
}

std::map<std::int64_t, SegmentLook>
LooksOf(const Volume & labels, const std::vector<std::int64_t> & values)
{
  std::map<std::int64_t, SegmentLook> looks;
  for (const std::int64_t value : values)
  {
    const auto  known = labels.segments.find(value);
    const auto  color = LabelColor(looks.size());
    SegmentLook look = known == labels.segments.end() ? SegmentLook{ Text("Label ", value), "" } : known->second;
    if (look.color.empty())
    {
      look.color = Text(color[0] / 255.0, " ", color[1] / 255.0, " ", color[2] / 255.0);
    }
    looks[value] = look;
  }
  return looks;
}

std::map<std::string, std::string>
SegmentFields(const Volume & labels)
{
  const auto &                       size = labels.geometry.size;
  std::map<std::string, std::string> fields{ { "Segmentation_MasterRepresentation", "Binary labelmap" },
                                             { "Segmentation_ContainedRepresentationNames", "Binary labelmap|" },
                                             { "Segmentation_ReferenceImageExtentOffset", "0 0 0" } };
  std::size_t                        place = 0;
  for (const auto & [value, look] : labels.segments)
  {
    const std::string key = Text("Segment", place++, "_");
    fields[key + "ID"] = Text("Segment_", value);
    fields[key + "Name"] = look.name;
    fields[key + "Color"] = look.color;
    fields[key + "NameAutoGenerated"] = fields[key + "ColorAutoGenerated"] = fields[key + "Layer"] = "0";
    fields[key + "LabelValue"] = Text(value);
    fields[key + "Extent"] = Text("0 ", size[0] - 1, " 0 ", size[1] - 1, " 0 ", size[2] - 1);
  }
  return fields;
}
} // namespace varseg
