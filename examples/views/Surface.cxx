// SPDX-License-Identifier: Apache-2.0
#include "views/Surface.h"

#include <vtkDiscreteFlyingEdges3D.h>
#include <vtkErrorCode.h>
#include <vtkImageConstantPad.h>
#include <vtkImageImport.h>
#include <vtkNew.h>
#include <vtkPolyDataNormals.h>
#include <vtkSTLWriter.h>
#include <vtkTransform.h>
#include <vtkTransformFilter.h>
#include <vtkWindowedSincPolyDataFilter.h>
#include <vtkXMLPolyDataWriter.h>

#include <array>
#include <filesystem>

namespace views
{
namespace
{
template <typename TImage>
vtkSmartPointer<vtkImageData>
Import(const TImage & image, int scalarType)
{
  const auto             size = image.GetBufferedRegion().GetSize();
  vtkNew<vtkImageImport> import;
  import->SetWholeExtent(0, size[0] - 1, 0, size[1] - 1, 0, size[2] - 1);
  import->SetDataExtentToWholeExtent();
  import->SetDataSpacing(image.GetSpacing().GetDataPointer());
  import->SetDataScalarType(scalarType);
  import->SetImportVoidPointer(const_cast<typename TImage::PixelType *>(image.GetBufferPointer()));
  import->Update();
  return import->GetOutput();
}

vtkSmartPointer<vtkPolyData>
SurfaceOf(vtkAlgorithmOutput * voxels, int label, vtkMatrix4x4 * placement)
{
  vtkNew<vtkDiscreteFlyingEdges3D> contour;
  contour->SetInputConnection(voxels);
  contour->SetValue(0, label);
  contour->ComputeNormalsOff();
  vtkNew<vtkWindowedSincPolyDataFilter> smooth;
  smooth->SetInputConnection(contour->GetOutputPort());
  smooth->NormalizeCoordinatesOn();
  vtkNew<vtkTransform> transform;
  transform->SetMatrix(placement);
  vtkNew<vtkTransformFilter> place;
  place->SetInputConnection(smooth->GetOutputPort());
  place->SetTransform(transform);
  vtkNew<vtkPolyDataNormals> normals;
  normals->SetInputConnection(place->GetOutputPort());
  normals->SplittingOff();
  // A mirrored grid turns the triangles inside out.
  normals->SetFlipNormals(placement->Determinant() < 0);
  normals->Update();
  return normals->GetOutput();
}

template <typename TWriter>
bool
Write(TWriter * writer, vtkPolyData * surface, const std::string & path)
{
  writer->SetInputData(surface);
  writer->SetFileName(path.c_str());
  return writer->Write() == 1 && writer->GetErrorCode() == vtkErrorCode::NoError;
}
} // namespace

vtkSmartPointer<vtkImageData>
VoxelsOf(const Image & image)
{
  return Import(image, VTK_FLOAT);
}

vtkSmartPointer<vtkMatrix4x4>
PlacementOf(const itk::ImageBase<3> & image)
{
  itk::Point<double, 3> first;
  image.TransformIndexToPhysicalPoint(image.GetBufferedRegion().GetIndex(), first);
  auto placement = vtkSmartPointer<vtkMatrix4x4>::New();
  for (int row = 0; row < 3; ++row)
  {
    for (int column = 0; column < 3; ++column)
    {
      placement->SetElement(row, column, image.GetDirection()(row, column));
    }
    placement->SetElement(row, 3, first[row]);
  }
  return placement;
}

std::map<int, vtkSmartPointer<vtkPolyData>>
SurfacesOf(const Labels & labels)
{
  std::array<bool, 256> isPresent{};
  std::for_each_n(labels.GetBufferPointer(),
                  labels.GetBufferedRegion().GetNumberOfPixels(),
                  [present = isPresent.data()](unsigned char label) { present[label] = true; });
  // The margin closes a surface that meets the image's edge.
  const auto                  size = labels.GetBufferedRegion().GetSize();
  vtkNew<vtkImageConstantPad> padded;
  padded->SetInputData(Import(labels, VTK_UNSIGNED_CHAR));
  padded->SetOutputWholeExtent(-1, size[0], -1, size[1], -1, size[2]);
  std::map<int, vtkSmartPointer<vtkPolyData>> surfaces;
  for (int label = 1; label < 256; ++label)
  {
    if (isPresent[label])
    {
      surfaces[label] = SurfaceOf(padded->GetOutputPort(), label, PlacementOf(labels));
    }
  }
  return surfaces;
}

void
SaveSurface(vtkPolyData * surface, const std::string & path)
{
  vtkNew<vtkSTLWriter> stl;
  stl->SetFileTypeToBinary();
  stl->SetHeader("SPACE=LPS"); // Which 3D Slicer looks for.
  const bool isStl = std::filesystem::path(path).extension() == ".stl";
  if (!(isStl ? Write(stl.Get(), surface, path) : Write(vtkNew<vtkXMLPolyDataWriter>().Get(), surface, path)))
  {
    throw std::runtime_error("Cannot write " + path + ".");
  }
}
} // namespace views
