// SPDX-License-Identifier: Apache-2.0
#include "itkInteractiveSegmentationImageFilter.h"
#include "parameters/MethodBuilder.h"
#include "parameters/Replay.h"

namespace varseg
{
namespace
{
using InteractiveBuilder = MethodBuilder<itk::InteractiveSegmentationOptions>;

void
AddObjectEdits(InteractiveBuilder & method)
{
  using Options = itk::InteractiveSegmentationOptions;
  method.AddInput("ObjectsImage",
                  Role::Labels,
                  { "objects", "Objects", "A label map or segmentation, opened as its objects and left as it is." });
  method.Add(&Options::object,
             { "object",
               "Object",
               "The label that the marks are about; an unused one begins an object. auto: the last of the saved marks, "
               "or else a new one." });
  method.Add(
    &Options::overlap,
    { "overlap", "Overlap", "With take, the marks may take other objects' voxels, as for a lesion in an organ." },
    { "keep", "take" });
  method.Add(&Options::objectPoints,
             { "points", "One object a point", "A point that begins an object of its own, or a file of them." });
  method.Add(&Options::deletedLabels, { "delete", "Delete labels", "Delete these objects." });
  method.Add(&Options::mergedLabels, { "merge", "Merge labels", "These objects all join the first of them." });
  method.Add(&Options::splitPoints,
             { "split", "Split at", "The part of an object under this point becomes a new object." });
  method.Add(&Options::smoothing,
             { "smooth",
               "Smooth (mm)",
               "Round the object's surface by this sigma, and keep its volume. With no object named or marked, all." });
  method.Add(&Options::lockPoints,
             { "lock", "Lock slices", "The object no longer changes on the slice through this point." });
  method.Add(&Options::unlockPoints,
             { "unlock", "Unlock slices", "The object may change again on the slice through this point." });
  method.Add(&Options::lockAxis,
             { "lock-axis",
               "Axis of locked slices",
               "The image's axis that those slices lie across, from 0. auto: the third.",
               true });
  method
    .AddUnbound(
      Kind::Number,
      { "min-intensity", "Lowest intensity", "The object holds no darker voxel, now or later. auto: no limit." })
    .allowsAuto = true;
  method
    .AddUnbound(
      Kind::Number,
      { "max-intensity", "Highest intensity", "The object holds no brighter voxel, now or later. auto: no limit." })
    .allowsAuto = true;
}

void
AddFollowing(InteractiveBuilder & method)
{
  using Options = itk::InteractiveSegmentationOptions;
  method.Add(
    &Options::follow,
    { "follow",
      "Follow",
      "The last axis is time, and marks in one frame are followed through the others. auto: on for four axes." });
  method.Add(&Options::frame,
             { "frame",
               "Drawn in frame",
               "Label maps, masks, outlines and strokes count in this frame alone, from 0. auto: in every frame." });
  method.AddInput("EarlierImage",
                  Role::Values,
                  { "earlier",
                    "Earlier scan",
                    "The scan that --objects was drawn on, in the same space. The objects are carried from it." });
}
} // namespace

Method
DescribeInteractive()
{
  using Options = itk::InteractiveSegmentationOptions;
  InteractiveBuilder method(
    "segment",
    "InteractiveSegmentation",
    "An object from a click, a box, a lasso, a diameter, an outline or a mask; each further click corrects it.");
  method.AddUnbound(Kind::Points,
                    { "seed", "Inside clicks", "A point in the object, or a .mrk.json or .fcsv file of points." });
  method.AddUnbound(Kind::Points,
                    { "background-seed", "Outside clicks", "A point outside the object, or a file of them." });
  method.AddInput("SeedImage",
                  Role::Labels,
                  { "seeds", "Strokes", "Painted strokes: the lowest non-zero value is inside, any other outside." });
  method.Add([](Options & options) -> auto & { return options.start.box; },
             { "box", "Box", "Two opposite corners of a loose box round the object." });
  method.AddLoop("LassoImage", { "lasso", "Lasso", "A loose loop round the object on one slice, filled in." });
  method.Add(&Options::adds,
             { "add", "Add a part", "The box or lasso lies round a missing part, and does not confine the object." });
  method.Add(&Options::backgroundBox,
             { "background-box", "Outside box", "Two opposite corners of a box that holds nothing of the object." });
  method.AddLoop("BackgroundLassoImage",
                 { "background-lasso", "Outside lasso", "A filled loop that holds nothing of the object." });
  method
    .AddUnbound(
      Kind::Points,
      { "diameter", "Diameter", "The two ends of the object's longest line on one slice, or a file of them." })
    .isLine = true;
  method.AddLoop(
    "OutlineImage",
    { "outline", "Outlines", "The object, filled in on one slice or a few. The rest of those slices is outside." });
  method.AddInput("InitialImage",
                  Role::Region,
                  { "initial",
                    "Mask to correct",
                    "Alone, a mask to repair. With other marks, it changes only where it disobeys them." });
  method.Add([](Options & options) -> auto & { return options.start.labels; },
             { "initial-label", "Its labels", "Take only this value of that mask as inside.", true });
  method.Add(&Options::volumeRange,
             { "volume-range", "Volume", "The object's least and greatest volume, as in 12ml,16ml." });
  method.AddUnbound(Kind::File,
                    { "marks", "Saved marks", "Open this marks file. Any other marks go on with its last object." });
  method.Add(
    &Options::choice,
    { "choice",
      "Alternative",
      "Which of the objects that the last marks could mean to take, from 0. auto: as saved, or the likeliest." });
  method.AddInputList(
    "ChannelImage",
    Role::Values,
    { "channel", "Further channels", "Another scan of the same subject, such as a PET beside a CT." });
  AddObjectEdits(method);
  AddFollowing(method);

  method.BeginAdvanced();
  method.Add(
    &Options::proposal,
    { "proposal", "Proposal", "rules uses nothing trained. auto: the network, for images of two or three axes." },
    { "network", "rules" });
  method.Add(&Options::finish,
             { "finish", "Finish", "Let the trust region place the boundary at full resolution. auto: on." });
  method.AddUnbound(Kind::File, { "model", "Model", "A model file to use in place of the built-in one." });
  method
    .AddUnbound(Kind::Flag,
                { "replay", "Replay", "Segment again from the saved marks, and do not take their saved voxels." })
    .defaultValue = false;

  method.hasPaper = false;
  method.prepare = [](const Arguments & arguments, Options & options) {
    return [file = TakeMarks(arguments, options), &arguments](const Options & resolved, Result & result) {
      const Volume &             image = arguments.image;
      itk::SegmentationSummary & summary = result.summary;
      const Remarks              remarks = RemarksOnMarks(file, image, resolved, summary.volumes);
      summary.warnings.insert(summary.warnings.begin(), remarks.warnings.begin(), remarks.warnings.end());
      summary.notices.insert(summary.notices.begin(), remarks.notices.begin(), remarks.notices.end());
      AttachMarks(resolved, image, WithObjectsCaptions(file.captions, arguments), result);
    };
  };
  Method built = method.Build(SegmentInteractively, { "seed", "background-seed", "initial" });
  built.savesMarks = true;
  return built;
}
} // namespace varseg
