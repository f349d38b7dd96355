// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "views/Viewer.h"

#include <vtkActor.h>
#include <vtkNew.h>
#include <vtkPlane.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderer.h>

#include <array>

namespace views
{
using Vector = std::array<double, 3>;

vtkSmartPointer<vtkActor>
ActorFor(vtkPolyDataMapper * mapper, Vector colour);

/** One plane across a patient axis, seen as radiologists do. */
class SlicePane
{
public:
  vtkNew<vtkRenderer> renderer;

  void
  Start(const Image & image, int axis);
  void
  AddOutline(vtkPolyData * surface, const Vector & colour);
  void
  MoveTo(double position);
  void
  Scroll(int steps);

private:
  void
  Aim();

  int                   m_Axis{ 0 };
  double                m_Step{ 1.0 };
  Vector                m_ToEye{};
  std::array<double, 6> m_Bounds{};
  vtkNew<vtkPlane>      m_Plane;
};
} // namespace views
