#ifndef itkInteractiveSegmentationImageFilter_h
#define itkInteractiveSegmentationImageFilter_h

#include "itkInteractiveSegmentationOptions.h"
#include "itkVariationalSegmentationImageFilter.h"

namespace varseg
{
VariationalSegmentation_EXPORT void
SegmentInteractively(const Job & job, itk::InteractiveSegmentationOptions & options);
} // namespace varseg

namespace itk
{
/** \class InteractiveSegmentationImageFilter
 * \brief Segments an object from a click, a box, a diameter, an outline or a mask, and corrects it from further clicks.
 *
 * It lays a window of a fixed number of cells round the object, whose size it finds by trying several. A small network,
 * fitted on phantoms alone, proposes a mask there. The trust region then puts the boundary on the image's edges at full
 * resolution, with the marks and the volume range as its constraints.
 *
 * Every mark is obeyed, and where two conflict the later wins. They count in this order: the steps, the InitialImage,
 * the box, the diameter, the OutlineImage, the SeedImage, and then clicks as they were added. An InitialImage alone is
 * repaired. With other marks it is kept, and each mark that it disobeys corrects the one mistake that it points at: so
 * feed the output back with one more click. SegmentationEditor runs that loop for you.
 *
 * The output is 1 on the object, or has the labels of the steps' objects. The summary's history has a row for each
 * proposal or correction, with the columns "step", "label" and "volume". Its figures, for the last object, are
 * "support", the share of the boundary on an edge of the image, and "next_click", a point where that is weakest.
 *
 * \sa InteractiveSegmentationOptions
 * \ingroup VariationalSegmentation */
template <typename TInputImage, typename TLabelImage = Image<unsigned char, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT InteractiveSegmentationImageFilter
  : public VariationalSegmentationImageFilter<TInputImage, TLabelImage, InteractiveSegmentationOptions>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(InteractiveSegmentationImageFilter);

  using Self = InteractiveSegmentationImageFilter;
  using Superclass = VariationalSegmentationImageFilter<TInputImage, TLabelImage, InteractiveSegmentationOptions>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "InteractiveSegmentationImageFilter";
  }

  /** A click marks the one voxel under it. */
  void
  AddSeedPoint(const typename TInputImage::PointType & point)
  {
    this->AddClick(SegmentationMarkKind::Inside, point);
  }
  void
  AddBackgroundSeedPoint(const typename TInputImage::PointType & point)
  {
    this->AddClick(SegmentationMarkKind::Outside, point);
  }
  std::vector<SegmentationPoint>
  GetSeedPoints() const
  {
    return this->GetClicks(SegmentationMarkKind::Inside);
  }
  std::vector<SegmentationPoint>
  GetBackgroundSeedPoints() const
  {
    return this->GetClicks(SegmentationMarkKind::Outside);
  }
  void
  ClearSeedPoints()
  {
    this->ClearClicks(SegmentationMarkKind::Inside);
  }
  void
  ClearBackgroundSeedPoints()
  {
    this->ClearClicks(SegmentationMarkKind::Outside);
  }

  void
  SetDiameter(const typename TInputImage::PointType & end, const typename TInputImage::PointType & otherEnd)
  {
    std::vector<double> ends(end.Begin(), end.End());
    ends.insert(ends.end(), otherEnd.Begin(), otherEnd.End());
    this->Assign(this->m_Options.diameter, ends);
  }
  const std::vector<double> &
  GetDiameter() const
  {
    return this->m_Options.diameter;
  }
  void
  ClearDiameter()
  {
    this->Assign(this->m_Options.diameter, {});
  }

  /** Strokes: the lowest value but 0 is inside, and any other outside. */
  itkSegmentationInputMacro(SeedImage);
  /** Filled outlines. On a slice that has any, the rest is outside. */
  itkSegmentationInputMacro(OutlineImage);
  itkSegmentationStartMacro();
  itkSegmentationVolumeRangeMacro();

  /** Earlier work to replay. The other marks go on with its last object. */
  void
  SetSteps(const std::vector<SegmentationStep> & steps)
  {
    this->m_Options.steps = steps;
    this->Modified();
  }
  const std::vector<SegmentationStep> &
  GetSteps() const
  {
    return this->m_Options.steps;
  }
  /** All that the last update did, as steps that replay it with no other mark. */
  const std::vector<SegmentationStep> &
  GetResolvedSteps() const
  {
    return this->GetResolvedOptions().steps;
  }

  /** What proposes the mask. Rules uses nothing fitted. */
  itkSegmentationAutoOptionMacro(Proposal, SegmentationProposal, proposal);
  /** Let the trust region place the boundary at full resolution. */
  itkSegmentationAutoSwitchMacro(Finish, finish, true);

protected:
  InteractiveSegmentationImageFilter() = default;
  ~InteractiveSegmentationImageFilter() override = default;

  void
  Segment(const varseg::Job & job, InteractiveSegmentationOptions & options) override
  {
    varseg::SegmentInteractively(job, options);
  }

private:
  void
  AddClick(SegmentationMarkKind kind, const typename TInputImage::PointType & point)
  {
    SegmentationMark click;
    click.kind = kind;
    click.points.emplace_back(point.Begin(), point.End());
    this->m_Options.marks.push_back(click);
    this->Modified();
  }
  std::vector<SegmentationPoint>
  GetClicks(SegmentationMarkKind kind) const
  {
    std::vector<SegmentationPoint> points;
    for (const SegmentationMark & mark : this->m_Options.marks)
    {
      points.insert(points.end(), mark.points.begin(), mark.kind == kind ? mark.points.end() : mark.points.begin());
    }
    return points;
  }
  void
  ClearClicks(SegmentationMarkKind kind)
  {
    SegmentationStep & marks = this->m_Options.marks;
    const auto         isOfKind = [kind](const SegmentationMark & mark) { return mark.kind == kind; };
    marks.erase(std::remove_if(marks.begin(), marks.end(), isOfKind), marks.end());
    this->Modified();
  }
};
} // namespace itk

#endif
