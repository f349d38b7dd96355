// SPDX-License-Identifier: Apache-2.0
#include "interactive/time/Scans.h"

#include "grid/Air.h"
#include "grid/Message.h"

namespace varseg::interactive
{
Scan
ScanOf(const WorkingBox & box, const ImageView & image)
{
  Scan scan{ box.GetLattice(), image.data, image.scalar, image.channels, box.ImageOffset({}), {}, box.GetMask() };
  for (int axis = 0; axis < scan.lattice.dimension; ++axis)
  {
    Index next{};
    next[axis] = 1;
    scan.stride[axis] = box.ImageOffset(next) - scan.first;
  }
  scan.lattice.view = FieldOfView(box, image);
  return scan;
}

std::vector<Scan>
ScansOf(const WorkingBox & box)
{
  std::vector<Scan> scans{ ScanOf(box, box.GetJob().image) };
  for (const std::string & name : box.Listed("ChannelImage"))
  {
    const ImageView & channel = box.GetJob().inputs.at(name);
    if (!channel.data)
    {
      Fail("The ", name, " has no voxels. Allocate or update it.");
    }
    box.RequireFinite(channel, name);
    scans.push_back(ScanOf(box, channel));
  }
  return scans;
}

std::shared_ptr<const Model>
ModelFor(int dimension, itk::InteractiveSegmentationOptions & options)
{
  using Proposal = itk::SegmentationProposal;
  const std::string & path = options.modelFileName;
  const bool          hasNetwork = dimension <= 3 || !path.empty();
  if (options.proposal.Resolve(hasNetwork ? Proposal::Network : Proposal::Rules) == Proposal::Rules)
  {
    if (!path.empty())
    {
      Fail("The model ", path, " was given, but the proposal is by rules, which use none. Leave one of the two out.");
    }
    return nullptr;
  }
  if (!hasNetwork)
  {
    Fail("There is no network for ", dimension, " axes. Leave the proposal automatic, and rules will make it.");
  }
  std::shared_ptr<const Model> model = path.empty() ? Model::BuiltIn(dimension) : Model::Read(path);
  if (model->Dimension() != dimension)
  {
    Fail("The model ",
         path,
         " is for images of ",
         model->Dimension(),
         " axes, and this one has ",
         dimension,
         " that are longer than one voxel. Give a model for those, or none.");
  }
  return model;
}
} // namespace varseg::interactive
