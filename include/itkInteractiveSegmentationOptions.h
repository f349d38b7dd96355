#ifndef itkInteractiveSegmentationOptions_h
#define itkInteractiveSegmentationOptions_h

#include "itkVariationalSegmentationTypes.h"

namespace itk
{
/** \class InteractiveSegmentationEnums
 * \brief The choices of InteractiveSegmentationImageFilter, in a class so that ITK can wrap them.
 * \ingroup VariationalSegmentation */
class InteractiveSegmentationEnums
{
public:
  enum class Proposal : std::uint8_t
  {
    /** The fitted network, which exists for two and three axes. */
    Network,
    /** Geodesic distances and histograms, with nothing fitted. */
    Rules
  };

  enum class MarkKind : std::uint8_t
  {
    /** A click or a stroke, in the object or outside it. */
    Inside,
    Outside,
    /** The object lies within it, and comes near each face. */
    Box,
    /** The two ends of the object's longest line on one slice. */
    Diameter,
    /** Filled outlines: all of the object that lies on their slices. */
    Outline,
    /** A mask to start from. It replaces the object, and its earlier marks. */
    Mask,
    VolumeRange
  };
};

using SegmentationProposal = InteractiveSegmentationEnums::Proposal;
using SegmentationMarkKind = InteractiveSegmentationEnums::MarkKind;

/** One thing that a user says about an object. */
struct SegmentationMark
{
  SegmentationMarkKind kind{ SegmentationMarkKind::Inside };
  /** The value of its object in the output. */
  std::int64_t label{ 1 };
  /** A click, the corners of a stroke's line, two opposite corners of a box, or the ends of a diameter. */
  std::vector<SegmentationPoint> points;
  /** For a box that does not lie along the physical axes: a matrix, row by row, whose columns are its own. */
  std::vector<double> axes;
  /** The voxels of an outline, a mask or a painted stroke: pairs of an offset into the image's buffer and a length. */
  std::vector<std::int64_t> runs;
  /** The image's axis that an outline's slices lie across; below 0, it is found from their shape. */
  int                     sliceAxis{ -1 };
  SegmentationVolumeRange range;
  /** A stroke that changes its own voxels and no others, as a brush does. */
  bool isExact{ false };
};

/** Marks that are given at once, about one object. The mask is updated after each step. */
using SegmentationStep = std::vector<SegmentationMark>;

/** The options of InteractiveSegmentationImageFilter. docs/segment.md says what each mark does. */
struct InteractiveSegmentationOptions : SegmentationOptions
{
  /** Replayed first, one after the other. The marks below and the filter's images then make one more step. */
  std::vector<SegmentationStep> steps;

  /** Clicks and any other marks, oldest first. */
  SegmentationStep  marks;
  SegmentationStart start;
  /** Its two ends, one after the other; or empty. */
  std::vector<double>     diameter;
  SegmentationVolumeRange volumeRange;

  AutoValue<SegmentationProposal> proposal;
  /** The trust region finishes each boundary at full resolution. */
  AutoValue<bool> finish;
};

VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, InteractiveSegmentationEnums::Proposal value);
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, InteractiveSegmentationEnums::MarkKind value);
/** One option a line. */
VariationalSegmentation_EXPORT std::ostream &
                               operator<<(std::ostream & os, const InteractiveSegmentationOptions & options);
} // namespace itk

#endif
