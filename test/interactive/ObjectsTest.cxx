// SPDX-License-Identifier: Apache-2.0
// Several objects and frames, through the C++ interface.

#include "interactive/Scene.h"
#include "interactive/objects/Board.h"

#include <atomic>
#include <random>

namespace varseg::test
{
namespace
{
/** The reference: for each voxel its owner, and under that those who had it before. */
struct Owners
{
  std::vector<std::vector<std::int64_t>> stacks;

  std::int64_t
  At(std::ptrdiff_t voxel) const
  {
    return stacks[voxel].empty() ? 0 : stacks[voxel].back();
  }
  void
  Put(std::int64_t label, const Mask & mask)
  {
    for (std::size_t voxel = 0; voxel < stacks.size(); ++voxel)
    {
      if (auto & stack = stacks[voxel]; mask[voxel] != 0)
      {
        stack.erase(std::remove(stack.begin(), stack.end(), label), stack.end());
        stack.push_back(label);
      }
      else if (!stack.empty() && stack.back() == label)
      {
        stack.pop_back();
      }
    }
  }
};

TEST(Loans, EachVoxelGoesBackToItsLastOwner)
{
  const Lattice      scan({ 9, 7, 4 });
  std::mt19937       random(1);
  interactive::Board board;
  Owners             owners{ std::vector<std::vector<std::int64_t>>(scan.count) };
  for (int edit = 0; edit < 300; ++edit)
  {
    Box box;
    for (int axis = 0; axis < scan.dimension; ++axis)
    {
      box.begin[axis] = static_cast<std::ptrdiff_t>(random() % scan.size[axis]);
      box.end[axis] = std::min<std::ptrdiff_t>(box.begin[axis] + 1 + static_cast<int>(random() % 6), scan.size[axis]);
    }
    interactive::Patch mask(scan, box);
    std::generate(mask.values.begin(), mask.values.end(), [&] { return random() % 4 > 0; });
    const auto label = static_cast<std::int64_t>(1 + random() % 5);
    board.Put(scan, label, mask, [](std::int64_t, interactive::Patch voxels) { return voxels; });
    owners.Put(label, mask.Within(scan, scan.Whole()).values);
    std::ptrdiff_t owned = 0;
    for (std::ptrdiff_t voxel = 0; voxel < scan.count; ++voxel)
    {
      ASSERT_EQ(board.OwnerOf(scan, scan.IndexOf(voxel)), owners.At(voxel)) << edit;
      owned += owners.At(voxel) != 0 ? 1 : 0;
    }
    std::for_each(
      board.objects.begin(), board.objects.end(), [&](const auto & each) { owned -= each.second->Count(); });
    ASSERT_EQ(owned, 0);
  }
}

using SeveralObjects = OnABall;

TEST_F(SeveralObjects, TheEditorAndTheFilterAgree)
{
  const auto              organ = Ball(m_Grid, 15.0);
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  editor.AddObjects(organ.GetPointer());
  EXPECT_EQ(LabelsOf(editor, m_Scan), Voxels(organ));
  editor.SetOverlap(itk::SegmentationOverlap::Take);
  editor.AddObjectsAt({ { 0, 0, 0 } }, editor.GetUnusedLabel());
  editor.Smooth(2, 1.5);
  const auto labels = LabelsOf(editor, m_Scan);
  EXPECT_NEAR(Count(labels, 2.0) / Count(Voxels(m_Truth)), 1.0, 0.15);
  EXPECT_EQ(Count(labels, 1.0) + Count(labels, 2.0), Count(Voxels(organ)));

  auto filter = FilterOn(m_Scan);
  filter->SetObjectsImage(organ);
  filter->SetOverlap(itk::SegmentationOverlap::Take);
  filter->SetObjectPoints({ { 0, 0, 0 } });
  filter->SetSmoothing(1.5);
  EXPECT_EQ(Segment(filter), labels);
  filter = FilterOn(m_Scan);
  filter->SetSteps(editor.GetSteps(), editor.GetSnapshot());
  filter->SetDeletedLabels({ 2 });
  EXPECT_EQ(Segment(filter), Voxels(organ));
  filter->SetMergedLabels({ 1 });
  EXPECT_THAT(Refusal(filter), HasSubstr("two or more"));
}

TEST_F(SeveralObjects, ABadNewMarkIsRefusedBeforeAnyReplay)
{
  auto filter = FilterOn(m_Scan);
  filter->SetSteps({ { Click({ 0, 0, 0 }) } });
  filter->AddSeedPoint(At(500));
  int iterations = 0;
  filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject &) { ++iterations; });
  EXPECT_THAT(Refusal(filter), HasSubstr("outside the image"));
  EXPECT_EQ(iterations, 0);
}

TEST_F(SeveralObjects, AnAbortAmongPointsLeavesTheEditorAsItWas)
{
  itk::SegmentationEditor editor(m_Scan.GetPointer());
  std::atomic<int>        checks{ 0 };
  editor.SetAbortCheck([&] { return ++checks > 10; });
  EXPECT_THROW(editor.AddObjectsAt({ { -4, 0, 0 }, { 4, 0, 0 }, { 0, 4, 0 } }, 1), itk::ProcessAborted);
  EXPECT_THAT(editor.GetSteps(), IsEmpty());
}

TEST(Following, ADiscThatGrowsIsFollowedOnAnyThreads)
{
  const auto radiusAt = [](double time) { return 12.0 + 2.0 * time; };
  const auto truth = Paint<unsigned char>(Grid<3>({ 61, 57, 5 }), [&](const Point3 & point) {
    return std::hypot(point[0] - point[2], point[1]) < radiusAt(point[2]);
  });
  auto       filter = FilterOn(Noisy(truth, 100.0, 10.0));
  filter->AddSeedPoint(At(0));
  filter->SetFollow(true);
  const auto labels = SegmentOnThreads(filter, 1);
  EXPECT_EQ(SegmentOnThreads(filter, 3), labels);
  const std::vector<double> areas = filter->GetSummary().figures.at("frame_volumes_1");
  ASSERT_EQ(areas.size(), 5U);
  for (std::size_t frame = 0; frame < areas.size(); ++frame)
  {
    EXPECT_NEAR(areas[frame] / (std::acos(-1.0) * std::pow(radiusAt(static_cast<double>(frame) - 2.0), 2)), 1.0, 0.08);
  }
}
} // namespace
} // namespace varseg::test
