// SPDX-License-Identifier: Apache-2.0
// The loop, and what always holds in it.

#include "interactive/Scene.h"

#include <deque>

namespace varseg::test
{
namespace
{
using Editor = OnABall;

/** A few overlapping balls of like intensities, so that clicks have something to correct. */
Scan3::Pointer
Clutter(const itk::ImageBase<3>::Pointer & grid, std::mt19937 & random)
{
  std::uniform_real_distribution<double> place(-12.0, 12.0);
  std::vector<Point3>                    centres(4);
  std::generate(centres.begin(), centres.end(), [&] {
    return Point3(std::array{ place(random), place(random), place(random) });
  });
  const auto intensities = Paint<float>(grid, [&](const Point3 & point) {
    const auto nearest = std::find_if(
      centres.begin(), centres.end(), [&](const Point3 & centre) { return centre.EuclideanDistanceTo(point) < 8.0; });
    return 0.25 * static_cast<double>(centres.end() - nearest);
  });
  return Noisy(intensities, 100.0, 12.0, random());
}

/** The voxels of a set that hang together with one of them, by a flood fill of its own. */
std::vector<bool>
Flooded(const Scan3 & grid, const std::vector<bool> & set, const Scan3::IndexType & start)
{
  std::vector<bool> reached(set.size(), false);
  for (std::deque<Scan3::IndexType> open{ start }; !open.empty(); open.pop_front())
  {
    const Scan3::IndexType index = open.front();
    if (grid.GetBufferedRegion().IsInside(index) && set[grid.ComputeOffset(index)] &&
        !reached[grid.ComputeOffset(index)])
    {
      reached[grid.ComputeOffset(index)] = true;
      for (int side = 0; side < 6; ++side)
      {
        open.emplace_back(index)[side / 2] += 2 * (side % 2) - 1;
      }
    }
  }
  return reached;
}

class RandomClicks : public testing::TestWithParam<std::tuple<unsigned int, itk::SegmentationProposal>>
{};

TEST_P(RandomClicks, AreObeyedChangeOnlyTheirOwnPieceAndReplay)
{
  std::mt19937                        random(std::get<0>(GetParam()));
  const auto                          scan = Clutter(Grid<3>({ 37, 35, 19 }, { 1.0, 1.0, 2.0 }), random);
  itk::InteractiveSegmentationOptions options;
  options.proposal = std::get<1>(GetParam());
  itk::SegmentationEditor          editor(scan.GetPointer(), nullptr, options);
  std::map<std::ptrdiff_t, double> demanded;
  std::vector<double>              before = LabelsOf(editor, scan);
  for (int click = 0; click < 6; ++click)
  {
    // Every third click takes an earlier one back.
    std::ptrdiff_t offset =
      click % 3 == 2 ? demanded.begin()->first : static_cast<std::ptrdiff_t>(random() % before.size());
    while (click % 3 == 1 && before[offset] == 0.0)
    {
      offset = (offset + 101) % static_cast<std::ptrdiff_t>(before.size());
    }
    const double wanted = demanded[offset] = 1.0 - before[offset];
    Point3       point;
    scan->TransformIndexToPhysicalPoint(scan->ComputeIndex(offset), point);
    editor.AddMark(Click({ point.Begin(), point.End() }, wanted == 1.0));

    const std::vector<double> after = LabelsOf(editor, scan);
    for (const auto & [voxel, value] : demanded)
    {
      EXPECT_EQ(after[voxel], value) << "after click " << click;
    }
    std::vector<bool> changed(after.size());
    std::transform(before.begin(), before.end(), after.begin(), changed.begin(), std::not_equal_to<>());
    EXPECT_EQ(Flooded(*scan, changed, scan->ComputeIndex(offset)), changed) << "after click " << click;
    EXPECT_EQ(std::abs(Count(after) - Count(before)), std::count(changed.begin(), changed.end(), true));

    Scan3::IndexType low = scan->ComputeIndex(offset);
    Scan3::IndexType high = low;
    for (std::size_t voxel = 0; voxel < changed.size(); ++voxel)
    {
      for (int axis = 0; axis < 3 && changed[voxel]; ++axis)
      {
        low[axis] = std::min(low[axis], scan->ComputeIndex(voxel)[axis]);
        high[axis] = std::max(high[axis], scan->ComputeIndex(voxel)[axis]);
      }
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      EXPECT_EQ(editor.GetChangedRegion().GetIndex(axis), low[axis]);
      EXPECT_EQ(editor.GetChangedRegion().GetSize(axis), static_cast<std::size_t>(high[axis] - low[axis] + 1));
    }
    before = after;
  }
  auto filter = FilterOn(scan);
  filter->SetOptions(options);
  filter->SetSteps(editor.GetSteps());
  EXPECT_EQ(Segment(filter), before);
}

INSTANTIATE_TEST_SUITE_P(Seeded,
                         RandomClicks,
                         testing::Combine(testing::Values(1U, 2U, 3U),
                                          testing::Values(itk::SegmentationProposal::Network,
                                                          itk::SegmentationProposal::Rules)));

TEST_F(Editor, ACorrectionMendsItsMistakeAndLeavesAnother)
{
  const auto isBite = [](const Point3 & point) { return point.EuclideanDistanceTo(At(8.0)) < 6.0; };
  const auto isSpill = [](const Point3 & point) { return point.EuclideanDistanceTo(At(-11.0)) < 5.0; };
  const auto given = Paint<int>(m_Grid, [&](const Point3 & point) {
    return isSpill(point) || (point.GetVectorFromOrigin().GetNorm() <= 9.0 && !isBite(point));
  });
  const auto within = [&](const std::vector<double> & labels, const auto & isPart) {
    return Count(Voxels(Paint<int>(
      m_Grid, [&](const Point3 & point) { return isPart(point) && LabelAt(labels, m_Scan, point) == 1.0; })));
  };
  auto filter = FilterOn(m_Scan);
  filter->SetInitialImage(given);
  filter->AddSeedPoint(At(6.0));
  EXPECT_NEAR(within(Segment(filter), isBite) / within(Voxels(m_Truth), isBite), 1.0, 0.25);
  EXPECT_EQ(within(Segment(filter), isSpill), within(Voxels(given), isSpill));
  filter->AddBackgroundSeedPoint(At(-13.0));
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.97);
}

TEST_F(Editor, UndoRedoAndRemovalGiveWhatThoseMarksAloneWould)
{
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  EXPECT_FALSE(editor.Undo());
  editor.AddMark(Click({ 0, 0, 0 }));
  const auto first = LabelsOf(editor, m_Scan);
  editor.AddMark(Click({ 7, 0, 0 }, false));
  editor.AddMark(Click({ -13, 0, 0 }));
  const auto all = LabelsOf(editor, m_Scan);
  EXPECT_TRUE(editor.Undo() && editor.Undo());
  EXPECT_EQ(LabelsOf(editor, m_Scan), first);
  EXPECT_TRUE(editor.Redo() && editor.Redo());
  EXPECT_FALSE(editor.Redo());
  EXPECT_EQ(LabelsOf(editor, m_Scan), all);

  editor.RemoveMark(1);
  itk::SegmentationEditor without(m_Scan.GetPointer());
  without.AddSteps({ { Click({ 0, 0, 0 }) }, { Click({ -13, 0, 0 }) } });
  EXPECT_EQ(LabelsOf(editor, m_Scan), LabelsOf(without, m_Scan));
  EXPECT_NE(LabelsOf(editor, m_Scan), all);
  EXPECT_TRUE(editor.Undo());
  EXPECT_EQ(LabelsOf(editor, m_Scan), all);

  EXPECT_THROW(editor.AddSteps({ { Click({ 3, 0, 0 }, false) }, { Click({ 99, 0, 0 }) } }), itk::ExceptionObject);
  EXPECT_THROW(editor.RemoveMark(3), itk::ExceptionObject);
  EXPECT_EQ(LabelsOf(editor, m_Scan), all);
  EXPECT_TRUE(editor.Redo());
}

TEST_F(Editor, ObjectsKeepTheirVoxels)
{
  const auto both = Paint<int>(
    m_Grid, [](const Point3 & point) { return point.EuclideanDistanceTo(At(point[0] < 0 ? -7.0 : 7.0)) < 8.0; });
  const auto              scan = Noisy(both, 100.0, 10.0);
  itk::SegmentationEditor editor(scan.GetPointer());
  editor.AddMark({ Kind::Box, 4, { { -16, -9, -9 }, { 0, 9, 9 } } });
  const auto first = LabelsOf(editor, scan);
  editor.AddMark(Click({ 8, 0, 0 }, true, 2));
  editor.AddMark(Click({ -7, 0, 0 }, true, 2));
  EXPECT_THAT(editor.GetSummary().warnings, Contains(HasSubstr("another object")));
  const auto labels = LabelsOf(editor, scan);
  EXPECT_EQ(Dice(labels, first, 4.0), 1.0);
  EXPECT_NEAR(Count(labels, 2.0) / Count(Voxels(both)), 0.5, 0.08);
  EXPECT_EQ(editor.GetSummary().volumes,
            (std::map<std::int64_t, double>{ { 2, 1.5 * Count(labels, 2.0) }, { 4, 1.5 * Count(labels, 4.0) } }));
}

TEST_F(Editor, AStrokeIsObeyedAllAlong)
{
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  editor.AddMark(Click({ -3, 0, 0 }));
  editor.AddMark({ Kind::Outside, 1, { { 5, -15, 0 }, { 5, 0, 0 }, { 15, 10, 0 } } });
  const auto labels = LabelsOf(editor, m_Scan);
  for (int step = 0; step <= 10; ++step)
  {
    EXPECT_EQ(LabelAt(labels, m_Scan, At(5, -step)) + LabelAt(labels, m_Scan, At(5 + step, step)), 0.0) << step;
  }
  EXPECT_GT(Dice(labels, Voxels(m_Truth)), 0.7);
}
} // namespace
} // namespace varseg::test
