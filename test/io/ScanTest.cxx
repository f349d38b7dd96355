// SPDX-License-Identifier: Apache-2.0
// The public interface to files, against ITK's own NRRD reader and writer.

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkInteractiveSegmentationImageFilter.h"
#include "itkNrrdImageIO.h"
#include "itkSegmentationScan.h"
#include "support/Phantoms.h"

#include <filesystem>
#include <random>

namespace varseg::test
{
namespace
{
using Real = itk::Image<float, 3>;
using Bytes = itk::Image<unsigned char, 3>;

class ScanFiles : public testing::Test
{
protected:
  ScanFiles()
  {
    std::filesystem::create_directory(m_Folder);
    Save(m_Scan.GetPointer(), "scan.nrrd");
  }
  ~ScanFiles() override
  {
    std::error_code ignored;
    std::filesystem::remove_all(m_Folder, ignored);
  }

  std::string
  Path(const std::string & name) const
  {
    return m_Folder.u8string() + "/" + name;
  }

  template <typename TImage>
  void
  Save(const TImage * image, const std::string & name) const
  {
    const auto writer = itk::ImageFileWriter<TImage>::New();
    writer->SetImageIO(itk::NrrdImageIO::New());
    writer->SetInput(image);
    writer->SetFileName(Path(name));
    writer->Update();
  }

  template <typename Call>
  static std::string
  RefusalOf(Call && call)
  {
    try
    {
      call();
    }
    catch (const itk::ExceptionObject & error)
    {
      return error.GetDescription();
    }
    return "(accepted)";
  }

  std::filesystem::path m_Folder{ std::filesystem::temp_directory_path() /
                                  ("varseg-" + std::to_string(std::random_device()())) };
  Bytes::Pointer        m_Truth{ Ball(Grid<3>({ 24, 22, 16 }, { 1.0, 1.0, 1.5 }), 7.0) };
  Real::Pointer         m_Scan{ Noisy(m_Truth, 100.0, 5.0) };
};

TEST_F(ScanFiles, TheImageHasTheFilesValuesAndGrid)
{
  const auto image = itk::SegmentationScan(Path("scan.nrrd")).GetImage<Real>();
  EXPECT_EQ(Voxels(image), Voxels(m_Scan));
  const Real::IndexType corner{ { 23, 21, 15 } };
  EXPECT_LT(image->TransformIndexToPhysicalPoint<double>(corner).EuclideanDistanceTo(
              m_Scan->TransformIndexToPhysicalPoint<double>(corner)),
            1e-6);
}

TEST_F(ScanFiles, ATypeThatCannotHoldTheImageIsRefused)
{
  const itk::SegmentationScan scan(Path("scan.nrrd"));
  EXPECT_TRUE(Mentions(RefusalOf([&] { scan.GetImage<Bytes>(); }), { "cannot hold" }));
  EXPECT_TRUE(Mentions(RefusalOf([&] { scan.GetImage<itk::Image<float, 2>>(); }), { "3 axes" }));
  EXPECT_TRUE(Mentions(RefusalOf([&] { const itk::SegmentationScan none(Path("none.nrrd")); }), { "none.nrrd" }));
}

TEST_F(ScanFiles, AMaskOnAnotherGridIsPlacedByPosition)
{
  const std::vector<double> wanted = Voxels(m_Truth);
  const auto                smaller = Ball(Grid<3>({ 18, 16, 12 }, { 1.0, 1.0, 1.5 }), 7.0);
  Save(smaller.GetPointer(), "mask.nrrd");
  itk::SegmentationScan scan(Path("scan.nrrd"));
  EXPECT_EQ(Voxels(scan.ReadMask<Bytes>(Path("mask.nrrd"))), wanted);
  EXPECT_TRUE(Mentions(scan.GetNotices().at(0), { "another grid" }));
}

TEST_F(ScanFiles, LabelsAreWrittenWithTheirNamesUnderAnyPath)
{
  itk::SegmentationScan scan(Path("scan.nrrd"));
  scan.WriteLabels(Path("out.seg.nrrd"), m_Truth.GetPointer(), { { { 1, "ball" } }, {} });
  const auto reader = itk::ImageFileReader<Bytes>::New();
  reader->SetImageIO(itk::NrrdImageIO::New());
  reader->SetFileName(Path("out.seg.nrrd"));
  reader->Update();
  EXPECT_EQ(Voxels(reader->GetOutput()), Voxels(m_Truth));
  EXPECT_EQ(Voxels(scan.ReadSeeds<Bytes>(Path("out.seg.nrrd"), { "ball" })), Voxels(m_Truth));

  scan.WriteLabels(Path("肝脏 é.nii.gz"), m_Truth.GetPointer());
  EXPECT_TRUE(std::filesystem::exists(std::filesystem::u8path(Path("肝脏 é.nii.gz"))));
  EXPECT_EQ(Voxels(scan.ReadMask<Bytes>(Path("肝脏 é.nii.gz"))), Voxels(m_Truth));

  const auto other = Ball(Grid<3>({ 8, 8, 8 }, { 1.0, 1.0, 1.5 }), 3.0);
  EXPECT_TRUE(Mentions(RefusalOf([&] { scan.WriteLabels(Path("a.nii"), other.GetPointer()); }), { "grid" }));
  EXPECT_TRUE(Mentions(RefusalOf([&] { scan.WriteLabels(Path("a.dcm"), m_Truth.GetPointer()); }), { "DICOM" }));
}

TEST_F(ScanFiles, ObjectsAreReadWithTheirValuesNamesAndColours)
{
  const auto labels =
    Paint<unsigned char>(m_Truth, [](const Real::PointType & point) { return point[0] < 0.0 ? 9 : 4; });
  itk::SegmentationScan scan(Path("scan.nrrd"));
  scan.WriteLabels(Path("two.seg.nrrd"), labels.GetPointer(), { { { 9, "left" } }, { { 9, { 1, 128, 254 } } } });
  itk::SegmentationCaptions captions;
  EXPECT_EQ(Voxels(scan.ReadObjects<Bytes>(Path("two.seg.nrrd"), captions)), Voxels(labels));
  EXPECT_EQ(captions.names.at(9), "left");
  EXPECT_EQ(captions.colors.at(9), (std::array<std::uint8_t, 3>{ 1, 128, 254 }));
}

TEST_F(ScanFiles, SavedMarksOpenToTheSameVoxels)
{
  itk::SegmentationScan scan(Path("scan.nrrd"));
  const auto            first = itk::InteractiveSegmentationImageFilter<Real>::New();
  first->SetInput(scan.GetImage<Real>());
  first->AddSeedPoint(m_Scan->TransformIndexToPhysicalPoint<double>({ { 12, 11, 8 } }));
  const std::vector<double> labels = Segment(first);
  scan.WriteMarks(Path("marks.json"), { first->GetResolvedOptions(), { { { 1, "ball" } }, {} } });

  const itk::SegmentationSavedMarks marks = scan.ReadMarks(Path("marks.json"));
  const auto                        second = itk::InteractiveSegmentationImageFilter<Real>::New();
  second->SetInput(scan.GetImage<Real>());
  second->SetOptions(marks.options);
  EXPECT_EQ(Segment(second), labels);
  EXPECT_EQ(marks.options.snapshot.objects.size(), 1U);
  EXPECT_EQ(marks.captions.names.at(1), "ball");
  EXPECT_TRUE(scan.GetWarnings().empty());
  EXPECT_TRUE(scan.ReadMarks(Path("marks.json"), true).options.snapshot.objects.empty());
  EXPECT_TRUE(Mentions(RefusalOf([&] { scan.WriteMarks(Path("scan.nrrd"), marks); }), { "replace an input" }));
}
} // namespace
} // namespace varseg::test
