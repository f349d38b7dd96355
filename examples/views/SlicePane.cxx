// SPDX-License-Identifier: Apache-2.0
#include "views/SlicePane.h"

#include "views/Surface.h"

#include <vtkCamera.h>
#include <vtkCutter.h>
#include <vtkImageProperty.h>
#include <vtkImageResliceMapper.h>
#include <vtkImageSlice.h>
#include <vtkProperty.h>

#include <algorithm>

namespace views
{
namespace
{
/** From the darkest to the brightest half percent, so that a few outliers do not set the grey scale. */
std::pair<double, double>
GreyRange(const Image & image)
{
  std::vector<float> sample;
  for (std::size_t i = 0, count = image.GetBufferedRegion().GetNumberOfPixels(); i < count; i += count / 20011 + 1)
  {
    if (std::isfinite(image.GetBufferPointer()[i]))
    {
      sample.push_back(image.GetBufferPointer()[i]);
    }
  }
  std::sort(sample.begin(), sample.end());
  const std::size_t tail = sample.size() / 200;
  return sample.empty() ? std::pair(0.0F, 1.0F) : std::pair(sample[tail], sample[sample.size() - 1 - tail]);
}
} // namespace

vtkSmartPointer<vtkActor>
ActorFor(vtkPolyDataMapper * mapper, Vector colour)
{
  mapper->ScalarVisibilityOff();
  auto actor = vtkSmartPointer<vtkActor>::New();
  actor->SetMapper(mapper);
  actor->GetProperty()->SetColor(colour.data());
  return actor;
}

void
SlicePane::Start(const Image & image, int axis)
{
  m_Axis = axis;
  m_Step = *std::min_element(image.GetSpacing().Begin(), image.GetSpacing().End());
  m_ToEye[axis] = axis == 0 ? 1.0 : -1.0;
  m_Plane->SetNormal(m_ToEye.data());
  vtkNew<vtkImageResliceMapper> mapper;
  mapper->SetInputData(VoxelsOf(image));
  mapper->SetSlicePlane(m_Plane);
  vtkNew<vtkImageSlice> slice;
  slice->SetMapper(mapper);
  slice->SetUserMatrix(PlacementOf(image));
  const auto [dark, bright] = GreyRange(image);
  slice->GetProperty()->SetColorWindow(bright > dark ? bright - dark : 1.0);
  slice->GetProperty()->SetColorLevel((dark + bright) / 2);
  renderer->AddViewProp(slice);
  slice->GetBounds(m_Bounds.data());
  Aim();
}

void
SlicePane::AddOutline(vtkPolyData * surface, const Vector & colour)
{
  vtkNew<vtkCutter> cut;
  cut->SetInputData(surface);
  cut->SetCutFunction(m_Plane);
  vtkNew<vtkPolyDataMapper> mapper;
  mapper->SetInputConnection(cut->GetOutputPort());
  const auto outline = ActorFor(mapper, colour);
  outline->GetProperty()->SetLineWidth(2);
  outline->GetProperty()->LightingOff();
  // Just before the slice, which would otherwise hide it in places.
  outline->SetPosition(m_Step * m_ToEye[0], m_Step * m_ToEye[1], m_Step * m_ToEye[2]);
  renderer->AddActor(outline);
}

void
SlicePane::MoveTo(double position)
{
  Vector origin{};
  origin[m_Axis] = std::clamp(position, m_Bounds[2 * m_Axis], m_Bounds[2 * m_Axis + 1]);
  m_Plane->SetOrigin(origin.data());
}

void
SlicePane::Scroll(int steps)
{
  MoveTo(m_Plane->GetOrigin()[m_Axis] + steps * m_Step);
}

void
SlicePane::Aim()
{
  Vector centre{};
  Vector eye{};
  double radius = 0.0;
  for (int axis = 0; axis < 3; ++axis)
  {
    centre[axis] = (m_Bounds[2 * axis] + m_Bounds[2 * axis + 1]) / 2;
    radius = std::max(radius, m_Bounds[2 * axis + 1] - centre[axis]);
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    eye[axis] = centre[axis] + 3 * radius * m_ToEye[axis];
  }
  vtkCamera * camera = renderer->GetActiveCamera();
  camera->ParallelProjectionOn();
  camera->SetFocalPoint(centre.data());
  camera->SetPosition(eye.data());
  camera->SetViewUp(0, m_Axis == 2 ? -1 : 0, m_Axis == 2 ? 0 : 1);
  camera->SetParallelScale(radius);
  camera->SetClippingRange(radius, 5 * radius);
  MoveTo(centre[m_Axis]);
}
} // namespace views
