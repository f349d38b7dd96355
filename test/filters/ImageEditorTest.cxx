// SPDX-License-Identifier: Apache-2.0
// The editor in ITK's own types gives what the filter gives.

#include "itkImageSegmentationEditor.h"
#include "itkInteractiveSegmentationImageFilter.h"
#include "support/Phantoms.h"

namespace varseg::test
{
namespace
{
class ImageEditor : public testing::Test
{
protected:
  using Picture = itk::Image<float, 2>;
  using Labels = itk::Image<unsigned char, 2>;

  void
  SetUp() override
  {
    m_Editor->SetInput(m_Picture);
    m_Filter->SetInput(m_Picture);
  }

  static Picture::PointType
  At(double x, double y)
  {
    return Picture::PointType(std::array{ x, y });
  }

  void
  ExpectTheFiltersResult()
  {
    m_Filter->Update();
    const Labels::Pointer found = m_Editor->GetOutput();
    EXPECT_EQ(Voxels(found), Voxels(m_Filter->GetOutput()));
    EXPECT_EQ(found->GetOrigin(), m_Picture->GetOrigin());
    EXPECT_EQ(found->GetBufferedRegion(), m_Picture->GetBufferedRegion());
    EXPECT_GT(Dice(Voxels(found), Voxels(m_Truth)), 0.9);
  }

  itk::ImageBase<2>::Pointer m_Grid = Grid<2>({ 61, 47 }, { 1.0, 1.25 });
  Labels::Pointer            m_Truth = Ball(m_Grid, 12.0);
  Picture::Pointer           m_Picture = Noisy(m_Truth, 100.0, 10.0);

  itk::ImageSegmentationEditor<Picture>::Pointer            m_Editor = itk::ImageSegmentationEditor<Picture>::New();
  itk::InteractiveSegmentationImageFilter<Picture>::Pointer m_Filter =
    itk::InteractiveSegmentationImageFilter<Picture>::New();
};

TEST_F(ImageEditor, TakesAClick)
{
  m_Editor->Click(At(1.0, 2.0));
  m_Filter->AddSeedPoint(At(1.0, 2.0));
  ExpectTheFiltersResult();
  EXPECT_EQ(m_Editor->GetAlternatives(), m_Filter->GetSummary().figures.at("alternatives"));
}

TEST_F(ImageEditor, TakesABox)
{
  m_Editor->Box(At(-14.0, -14.0), At(14.0, 14.0));
  m_Filter->SetBox(At(-14.0, -14.0), At(14.0, 14.0));
  ExpectTheFiltersResult();
}

TEST_F(ImageEditor, TakesALasso)
{
  m_Editor->Lasso(Ball(m_Grid, 15.0));
  m_Filter->SetLassoImage(Ball(m_Grid, 15.0));
  ExpectTheFiltersResult();
}

TEST_F(ImageEditor, RepairsAMask)
{
  m_Editor->Repair(Ball(m_Grid, 11.0));
  m_Filter->SetInitialImage(Ball(m_Grid, 11.0));
  ExpectTheFiltersResult();
}

TEST_F(ImageEditor, UndoesAndTakesVoxelsOnlyWhenAllowed)
{
  m_Editor->AddObjects(m_Truth);
  m_Editor->SetLabel(2);
  m_Editor->Outline(Ball(m_Grid, 5.0));
  EXPECT_EQ(Voxels(m_Editor->GetOutput()), Voxels(m_Truth));
  EXPECT_FALSE(m_Editor->GetWarnings().empty());
  EXPECT_TRUE(m_Editor->Undo());
  m_Editor->TakesVoxelsOn();
  m_Editor->Outline(Ball(m_Grid, 5.0));
  const auto values = Voxels(m_Editor->GetOutput());
  const auto core = Voxels(Ball(m_Grid, 5.0));
  EXPECT_EQ(std::count(values.begin(), values.end(), 2), std::count(core.begin(), core.end(), 1));
}

TEST_F(ImageEditor, RefusesWhatWouldLoseOrMisplaceWork)
{
  m_Editor->Click(At(0.0, 0.0));
  const auto            before = Voxels(m_Editor->GetOutput());
  const Labels::Pointer moved = Ball(m_Grid, 15.0);
  moved->SetOrigin(At(3.0, 0.0));
  EXPECT_THROW(m_Editor->Lasso(moved), itk::ExceptionObject);
  EXPECT_THROW(m_Editor->Outline(nullptr), itk::ExceptionObject);
  EXPECT_THROW(m_Editor->SetInput(m_Picture), itk::ExceptionObject);
  EXPECT_EQ(Voxels(m_Editor->GetOutput()), before);
  m_Editor->Reset();
  m_Editor->SetInput(nullptr);
  EXPECT_THROW(m_Editor->Click(At(0.0, 0.0)), itk::ExceptionObject);
}
} // namespace
} // namespace varseg::test
