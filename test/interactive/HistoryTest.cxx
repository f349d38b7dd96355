// SPDX-License-Identifier: Apache-2.0
// Lassos and outside regions, alternatives, and saved work.

#include "interactive/marks/Rasterizer.h"
#include "interactive/Scene.h"
#include "interactive/marks/Snapshot.h"

#include <atomic>

namespace varseg::test
{
namespace
{
using Steps = std::vector<itk::SegmentationStep>;

/** What marks demand, on a grid whose physical points are its indices. */
class Demands : public testing::Test
{
protected:
  Demands()
    : m_Pixels(std::size_t{ 40 } * 40 * 20)
  {
    m_Job.image = { GeometryOf(m_Lattice), m_Pixels.data() };
  }

  static itk::SegmentationMark
  BoxMark(const itk::SegmentationPoint & corner, const itk::SegmentationPoint & opposite)
  {
    return { Kind::Box, 1, { corner, opposite } };
  }
  static itk::SegmentationMark
  Outside(itk::SegmentationMark mark)
  {
    mark.isOutside = true;
    return mark;
  }
  static itk::SegmentationMark
  Adding(itk::SegmentationMark mark)
  {
    mark.adds = true;
    return mark;
  }
  /** A filled square on a slice, from `first` to `last` along both of its axes. */
  static itk::SegmentationMark
  Lasso(std::int64_t first, std::int64_t last, std::int64_t slice)
  {
    itk::SegmentationMark mark{ Kind::Lasso };
    for (std::int64_t y = first; y <= last; ++y)
    {
      mark.runs.insert(mark.runs.end(), { first + 40 * (y + 40 * slice), last - first + 1 });
    }
    return mark;
  }

  void
  Give(const itk::SegmentationStep & marks)
  {
    const WorkingBox                     box(m_Job, {});
    std::vector<interactive::RasterMark> rasters;
    for (const itk::SegmentationMark & mark : marks)
    {
      rasters.push_back(interactive::Rasterizer(box).Rasterize(mark, m_Notices));
    }
    interactive::RasterMarks all(rasters.size());
    std::transform(rasters.begin(), rasters.end(), all.begin(), [](const auto & raster) { return &raster; });
    m_Hints = interactive::HintsOf(m_Lattice, all);
    m_Demands = interactive::DemandsWithin(m_Lattice, all, m_Lattice.Whole());
    // What is demanded of a voxel does not depend on the box that is asked about.
    const Box part{ { 7, 9, 3 }, { 31, 33, 11 } };
    EXPECT_EQ(interactive::DemandsWithin(m_Lattice, all, part).values, m_Demands.Within(m_Lattice, part).values);
  }
  int
  Of(const Index & voxel) const
  {
    return m_Demands.values[m_Demands.Find(voxel)];
  }
  std::ptrdiff_t
  CountOut() const
  {
    return CountEqual(m_Demands.values, interactive::Out);
  }

  Lattice                  m_Lattice{ { 40, 40, 20 } };
  std::vector<float>       m_Pixels;
  Job                      m_Job;
  std::vector<std::string> m_Notices;
  interactive::Hints       m_Hints;
  interactive::Patch       m_Demands;
};

TEST_F(Demands, ALassoRulesOutTheRestOfItsSliceAndNoMore)
{
  Give({ Lasso(10, 29, 8) });
  EXPECT_EQ(CountOut(), 40 * 40 - 20 * 20);
  EXPECT_EQ(CountEqual(m_Demands.values, interactive::In), 0);
  EXPECT_EQ(Of({ 9, 20, 8 }), interactive::Out);
  ASSERT_EQ(m_Hints.lassos.size(), 1U);
  EXPECT_EQ(m_Hints.lassos[0].axis, 2);

  Give({ Lasso(10, 29, 8), Lasso(12, 21, 9), Lasso(5, 34, 8) });
  EXPECT_EQ(CountOut(), 2 * 40 * 40 - 10 * 10 - 30 * 30);
  EXPECT_EQ(m_Hints.lassos.size(), 2U);
}

TEST_F(Demands, AFlatBoxIsALassoUnlessItCrossesSlices)
{
  Give({ Lasso(10, 29, 8) });
  const Mask expected = m_Demands.values;
  Give({ BoxMark({ 9.6, 29.4, 8.3 }, { 29.4, 9.6, 8.3 }) });
  EXPECT_EQ(m_Demands.values, expected);
  EXPECT_FALSE(m_Hints.box);
  EXPECT_THAT(m_Notices, Contains(HasSubstr("flat")));

  itk::SegmentationMark turned = BoxMark({ 20, 10, 8 }, { 20, 30, 8 });
  turned.axes = { 0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1 };
  Give({ turned });
  EXPECT_NEAR(static_cast<double>(m_Hints.lassos.at(0).filled.Count()), 16 * 12, 20);

  itk::SegmentationMark tilted = BoxMark({ 14, 16, 7 }, { 26, 24, 13 });
  tilted.axes = { 1, 0, 0, 0, 0.8, -0.6, 0, 0.6, 0.8 };
  Give({ tilted });
  EXPECT_TRUE(m_Hints.box && m_Hints.lassos.empty());
  EXPECT_THAT(m_Notices, Contains(HasSubstr("deeper")));
}

TEST_F(Demands, AnOutsideRegionRulesOutJustItsVoxels)
{
  Give({ Outside(BoxMark({ 4, 5, 6 }, { 13, 9, 8 })), Outside(Lasso(20, 29, 3)) });
  EXPECT_EQ(CountOut(), 10 * 5 * 3 + 10 * 10);
  EXPECT_TRUE(!m_Hints.box && m_Hints.lassos.empty() && m_Hints.outside.empty());
  Give({ Outside(BoxMark({ 4, 5, 6 }, { 13, 9, 6 })) });
  EXPECT_EQ(CountOut(), 10 * 5);
}

TEST_F(Demands, TheLaterOfAClickAndARegionWins)
{
  for (const auto & region : { Lasso(15, 34, 8), Outside(BoxMark({ 0, 0, 0 }, { 14, 39, 19 })) })
  {
    Give({ region, Click({ 8, 20, 8 }) });
    EXPECT_EQ(Of({ 8, 20, 8 }), interactive::In);
    EXPECT_EQ(Of({ 11, 20, 8 }), interactive::Free);
    EXPECT_EQ(Of({ 8, 35, 8 }), interactive::Out);
    EXPECT_EQ(m_Hints.inside.size(), 1U);
    Give({ Click({ 8, 20, 8 }), region });
    EXPECT_EQ(Of({ 8, 20, 8 }), interactive::Out);
    EXPECT_THAT(m_Hints.inside, IsEmpty());
  }
}

TEST_F(Demands, AnAdditionConfinesNothingAndLiftsEarlierRegionsButNoClick)
{
  for (const auto & addition : { Adding(BoxMark({ 25, 25, 4 }, { 35, 35, 12 })), Adding(Lasso(25, 35, 8)) })
  {
    Give({ addition });
    EXPECT_EQ(CountOut(), 0);
    EXPECT_TRUE(!m_Hints.box && m_Hints.lassos.empty());
    Give({ BoxMark({ 2, 2, 2 }, { 16, 16, 16 }),
           Lasso(4, 14, 8),
           Outside(Lasso(20, 39, 10)),
           Click({ 27, 27, 8 }, false),
           addition });
    EXPECT_EQ(Of({ 30, 30, 8 }), interactive::Free);
    EXPECT_EQ(Of({ 30, 30, 10 }), interactive::Free);
    EXPECT_EQ(Of({ 27, 27, 8 }), interactive::Out);
    EXPECT_EQ(Of({ 20, 20, 8 }), interactive::Out);
    EXPECT_NEAR(m_Hints.box.value_or(interactive::Cuboid()).bounds.high[0], 16.0, 1e-6);
  }
}

TEST_F(Demands, OfABoxAndALassoThatMissEachOtherTheLaterCounts)
{
  const itk::SegmentationMark box = BoxMark({ 2, 2, 2 }, { 16, 16, 16 });
  Give({ box, Lasso(25, 35, 8) });
  EXPECT_TRUE(!m_Hints.box && m_Hints.lassos.size() == 1);
  Give({ Lasso(25, 35, 8), box });
  EXPECT_TRUE(m_Hints.box && m_Hints.lassos.empty());
}

TEST_F(Demands, BadRegionsAreNamed)
{
  const auto refusal = [&](const itk::SegmentationMark & mark) -> std::string {
    try
    {
      Give({ mark });
    }
    catch (const Error & error)
    {
      return error.what();
    }
    return "(accepted)";
  };
  EXPECT_THAT(refusal({ Kind::Lasso }), HasSubstr("lasso is empty"));
  EXPECT_THAT(refusal(Outside({ Kind::Lasso })), HasSubstr("background lasso is empty"));
  EXPECT_THAT(refusal(Outside(BoxMark({ 50, 50, 5 }, { 60, 60, 9 }))), HasSubstr("background box"));
  EXPECT_THAT(refusal(BoxMark({ 5, 5, 30 }, { 20, 20, 30 })), HasSubstr("box's centre"));
  EXPECT_THAT(refusal(Adding(Click({ 1, 1, 1 }))), HasSubstr("Give a box or a lasso"));
  EXPECT_THAT(refusal(Adding(Outside(Lasso(1, 5, 1)))), HasSubstr("only one"));
}

using Regions = OnABall;

TEST_F(Regions, TheFilterTakesLassosAndOutsideRegions)
{
  const auto loop = Paint<unsigned char>(
    m_Grid, [](const Point3 & point) { return point[2] == 0.0 && point.GetVectorFromOrigin().GetNorm() < 11.5; });
  auto filter = FilterOn(m_Scan);
  filter->SetLassoImage(loop);
  EXPECT_GT(Dice(Segment(filter), Voxels(m_Truth)), 0.9);
  filter->SetBackgroundBox(At(6, -15, -15), At(15, 15, 15));
  filter->SetBackgroundLassoImage(Ball(m_Grid, 2.0, -8.0));
  const auto labels = Segment(filter);
  EXPECT_EQ(LabelAt(labels, m_Scan, At(6)) + LabelAt(labels, m_Scan, At(-8)), 0.0);
  EXPECT_EQ(LabelAt(labels, m_Scan, At(0)), 1.0);
  filter->SetLassoImage(nullptr);
  EXPECT_THAT(Refusal(filter), HasSubstr("No mark says where"));
  filter->AddsOn();
  EXPECT_THAT(Refusal(filter), HasSubstr("no box or lasso to add"));
}

TEST_F(Regions, AChannelIsCheckedLikeTheImage)
{
  const auto channel = Noisy(m_Truth, -50.0, 5.0, 2);
  auto       filter = FilterOn(m_Scan);
  filter->AddSeedPoint(At(0));
  filter->AddChannelImage(channel);
  const auto labels = Segment(filter);
  EXPECT_GT(Dice(labels, Voxels(m_Truth)), 0.9);
  itk::SegmentationEditor editor(m_Scan.GetPointer(), nullptr, {}, { channel.GetPointer() });
  editor.AddMark(Click({ 0, 0, 0 }));
  EXPECT_EQ(LabelsOf(editor, m_Scan), labels);

  channel->SetPixel({ 1, 2, 3 }, std::numeric_limits<float>::quiet_NaN());
  filter->Modified();
  EXPECT_THAT(Refusal(filter), testing::AllOf(HasSubstr("ChannelImage"), HasSubstr("NaN")));
  filter->ClearChannelImages();
  filter->AddChannelImage(Ball(Grid<3>({ 5, 5, 5 }), 2.0));
  EXPECT_THAT(Refusal(filter), HasSubstr("ChannelImage is not on the input image's grid"));
}

/** A faint core in a grey ball, so that a click in the core can mean either. */
class Alternatives : public testing::Test
{
protected:
  Scan3::Pointer m_Scan = Noisy(Paint<float>(Grid<3>({ 45, 45, 45 }),
                                             [](const Point3 & point) {
                                               const double radius = point.GetVectorFromOrigin().GetNorm();
                                               return radius < 4.0 ? 1.2 : radius < 16.0 ? 1.0 : 0.0;
                                             }),
                                100.0,
                                8.0);
};

TEST_F(Alternatives, AChoiceAddsNoMarkIsUndoneAndReplays)
{
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  EXPECT_THAT(editor.GetAlternatives(), IsEmpty());
  EXPECT_THROW(editor.Choose(0), itk::ExceptionObject);
  editor.AddMark(Click({ 0, 0, 0 }));
  const auto first = LabelsOf(editor, m_Scan);
  const auto volumes = editor.GetSummary().figures.at("alternatives");
  const auto offered = editor.GetAlternatives();
  ASSERT_GE(offered.size(), 2U);
  EXPECT_GE(offered[0].probability, offered[1].probability);
  EXPECT_EQ(offered[1].volume, volumes.at(1));

  editor.Choose(1);
  const auto second = LabelsOf(editor, m_Scan);
  EXPECT_EQ(Count(second) > Count(first), offered[1].volume > offered[0].volume);
  EXPECT_NE(second, first);
  EXPECT_EQ(editor.GetSummary().figures.at("alternatives"), volumes);
  ASSERT_EQ(editor.GetSteps().size(), 1U);
  EXPECT_THROW(editor.Choose(offered.size()), itk::ExceptionObject);

  auto filter = FilterOn(m_Scan);
  filter->SetSteps(editor.GetSteps());
  EXPECT_EQ(Segment(filter), second);
  EXPECT_EQ(filter->GetChoice(), 1U);
  filter->SetSteps(editor.GetSteps(), editor.GetSnapshot());
  filter->SetChoice(0);
  EXPECT_EQ(Segment(filter), first);
  filter->SetChoice(99);
  EXPECT_THAT(Refusal(filter), HasSubstr("99"));

  EXPECT_TRUE(editor.Undo());
  EXPECT_EQ(LabelsOf(editor, m_Scan), first);
}

TEST_F(Alternatives, AReplayThatLacksItsChoiceTakesTheLikeliest)
{
  itk::SegmentationMark click = Click({ 0, 0, 0 });
  click.choice = 99;
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  editor.Open({ { click }, { Click({ 1, 0, 0 }) } });
  EXPECT_THAT(editor.GetSummary().warnings, Contains(HasSubstr("Step 1 no longer has the alternative 99")));
  EXPECT_EQ(editor.GetSteps()[0][0].choice, 0U);
}

/** Three balls in a row, whose steps are saved with voxels that no model would give, as if by another release. */
class SavedWork : public testing::Test
{
protected:
  SavedWork()
  {
    for (std::int64_t label = 1; label <= 3; ++label)
    {
      m_Snapshot.objects[label] = { 10 * label, label };
    }
    m_Snapshot.checksum = interactive::ChecksumOf(m_Steps, m_Snapshot);
  }

  /** Whether each object has its saved voxels. */
  std::vector<bool>
  AreSaved() const
  {
    std::vector<bool> areSaved;
    for (const auto & [label, runs] : m_Editor.GetSnapshot().objects)
    {
      areSaved.push_back(runs == m_Snapshot.objects.at(label));
    }
    return areSaved;
  }

  Scan3::Pointer m_Scan = Noisy(
    Paint<int>(Grid<3>({ 61, 25, 25 }),
               [](const Point3 & point) { return point.EuclideanDistanceTo(At(20 * std::round(point[0] / 20))) < 6; }),
    100.0,
    8.0);
  Steps                     m_Steps{ { Click({ -20, 0, 0 }, true, 1) },
                 { Click({ 0, 0, 0 }, true, 2) },
                 { Click({ 0, 5, 0 }, false, 2) },
                 { Click({ 20, 0, 0 }, true, 3) } };
  itk::SegmentationSnapshot m_Snapshot;
  itk::SegmentationEditor   m_Editor{ m_Scan.GetPointer() };
};

TEST_F(SavedWork, OpensWithItsVoxelsAndReplaysOnlyWhatAnEditNeeds)
{
  using testing::ElementsAre;
  EXPECT_THAT(m_Editor.Open(m_Steps, m_Snapshot), IsEmpty());
  EXPECT_EQ(m_Editor.GetSummary().volumes, (std::map<std::int64_t, double>{ { 1, 1 }, { 2, 2 }, { 3, 3 } }));
  EXPECT_FALSE(m_Editor.GetAlternatives().empty());
  EXPECT_THAT(AreSaved(), ElementsAre(true, true, true));

  m_Editor.Choose(0);
  EXPECT_THAT(AreSaved(), ElementsAre(true, true, false));
  m_Editor.Undo();
  m_Editor.RemoveMark(2);
  EXPECT_THAT(AreSaved(), ElementsAre(true, false, true));
  m_Editor.Undo();

  EXPECT_TRUE(m_Editor.Undo() && m_Editor.Undo());
  EXPECT_THAT(AreSaved(), ElementsAre(true, false));
  EXPECT_TRUE(m_Editor.Undo() && m_Editor.Undo());
  EXPECT_FALSE(m_Editor.Undo());
  EXPECT_TRUE(m_Editor.Redo() && m_Editor.Redo() && m_Editor.Redo() && m_Editor.Redo());
  EXPECT_THAT(AreSaved(), ElementsAre(true, true, true));
  EXPECT_EQ(m_Editor.GetSnapshot().checksum, m_Snapshot.checksum);
}

TEST_F(SavedWork, TheFilterGoesOnFromItsVoxels)
{
  auto filter = FilterOn(m_Scan);
  filter->SetSteps(m_Steps, m_Snapshot);
  EXPECT_EQ(Count(Segment(filter), 3.0), 3.0);
  EXPECT_EQ(filter->GetSummary().iterations, 0U);
  EXPECT_EQ(filter->GetResolvedSnapshot().objects, m_Snapshot.objects);
  filter->AddSeedPoint(At(20));
  const auto labels = Segment(filter);
  EXPECT_EQ(LabelAt(labels, m_Scan, At(20)), 3.0);
  EXPECT_EQ(labels[30], 3.0);
  EXPECT_EQ(Count(labels, 2.0), 2.0);
}

TEST_F(SavedWork, ChangedStepsAreReplayedAndInterleavedOnesAreUndoneExactly)
{
  m_Steps.push_back({ Click({ -20, 5, 0 }, false, 1) });
  m_Steps.push_back({ Click({ 0, -5, 0 }, false, 2) });
  EXPECT_THAT(m_Editor.Open(m_Steps, m_Snapshot), Contains(HasSubstr("changed after they were saved")));
  EXPECT_THAT(AreSaved(), testing::Each(false));
  itk::SegmentationEditor reopened(m_Scan.GetPointer());
  EXPECT_THAT(reopened.Open(m_Editor.GetSteps(), m_Editor.GetSnapshot()), IsEmpty());
  do
  {
    EXPECT_EQ(LabelsOf(reopened, m_Scan), LabelsOf(m_Editor, m_Scan));
  } while (reopened.Undo() && m_Editor.Undo());
}

TEST_F(SavedWork, AReplayedObjectGivesWayToSavedVoxels)
{
  const std::int64_t leftCentre = m_Scan->ComputeOffset({ 10, 12, 12 });
  m_Snapshot.objects[3] = { leftCentre + 1, 2 };
  m_Snapshot.checksum.clear();
  m_Steps.push_back({ Click({ -21, 0, 0 }, true, 1) });
  m_Editor.Open(m_Steps, m_Snapshot);
  m_Editor.Undo();
  EXPECT_THAT(AreSaved(), testing::ElementsAre(false, true, true));
  const auto labels = LabelsOf(m_Editor, m_Scan);
  EXPECT_EQ(labels[leftCentre], 1.0);
  EXPECT_EQ(Count(labels, 1.0), m_Editor.GetSummary().volumes.at(1));
}

TEST_F(SavedWork, TheChecksumNeverChanges)
{
  m_Steps[1] = { { Kind::Lasso, 2, {}, { 1.5 }, { 4, 2 }, 1, { 2.0, 3.0 }, true, true, true, 2 } };
  EXPECT_EQ(interactive::ChecksumOf(m_Steps, m_Snapshot), "005f1311d302fffe");
}

TEST_F(SavedWork, AnAbortLeavesTheEditorAsItWas)
{
  m_Editor.Open(m_Steps, m_Snapshot);
  std::atomic<int> checks{ 0 };
  m_Editor.SetAbortCheck([&] { return ++checks > 3; });
  const std::vector<std::function<void()>> edits{ [&] {
                                                   m_Editor.AddMark(Click({ 0, 0, 0 }, true, 2));
                                                 },
                                                  [&] { m_Editor.RemoveMark(2); },
                                                  [&] { m_Editor.Choose(0); },
                                                  [&] { m_Editor.Open(m_Steps); } };
  for (const auto & edit : edits)
  {
    checks = 0;
    EXPECT_THROW(edit(), itk::ProcessAborted);
    EXPECT_EQ(m_Editor.GetSnapshot().checksum, m_Snapshot.checksum);
    EXPECT_FALSE(m_Editor.Redo());
  }
}
} // namespace
} // namespace varseg::test
