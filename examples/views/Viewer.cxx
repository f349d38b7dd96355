// SPDX-License-Identifier: Apache-2.0
#include "views/Viewer.h"

#include "views/SlicePane.h"
#include "views/Surface.h"
#include "views/Window.h"

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkInteractorStyleTrackballCamera.h>
#include <vtkNew.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkRenderer.h>

#include <algorithm>

namespace views
{
namespace
{
/** The usual trackball, except that over a slice the wheel moves it and dragging does not turn it. */
class PaneStyle : public vtkInteractorStyleTrackballCamera
{
public:
  std::array<SlicePane, 3> * panes{ nullptr };

  static PaneStyle *
  New()
  {
    auto * style = new PaneStyle;
    style->InitializeObjectBase();
    return style;
  }
  void
  OnLeftButtonDown() override
  {
    if (!PaneUnderPointer())
    {
      vtkInteractorStyleTrackballCamera::OnLeftButtonDown();
    }
  }
  void
  OnMouseWheelForward() override
  {
    if (!Scrolled(1))
    {
      vtkInteractorStyleTrackballCamera::OnMouseWheelForward();
    }
  }
  void
  OnMouseWheelBackward() override
  {
    if (!Scrolled(-1))
    {
      vtkInteractorStyleTrackballCamera::OnMouseWheelBackward();
    }
  }

private:
  SlicePane *
  PaneUnderPointer()
  {
    FindPokedRenderer(Interactor->GetEventPosition()[0], Interactor->GetEventPosition()[1]);
    const auto isIt = [this](const SlicePane & pane) { return pane.renderer == CurrentRenderer; };
    const auto found = std::find_if(panes->begin(), panes->end(), isIt);
    return found == panes->end() ? nullptr : &*found;
  }
  bool
  Scrolled(int steps)
  {
    SlicePane * pane = PaneUnderPointer();
    if (pane)
    {
      pane->Scroll(steps);
      Interactor->Render();
    }
    return pane != nullptr;
  }
};

/** The mean of its points, which unlike the centre of its bounds a thin spur hardly moves. */
Vector
MiddleOf(vtkPolyData * surface)
{
  Vector middle{};
  for (vtkIdType point = 0, count = surface->GetNumberOfPoints(); point < count; ++point)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      middle[axis] += surface->GetPoint(point)[axis] / static_cast<double>(count);
    }
  }
  return middle;
}
} // namespace

struct Viewer::Scene
{
  Options                           options;
  std::array<SlicePane, 3>          panes;
  vtkNew<vtkRenderer>               space;
  vtkNew<vtkRenderWindow>           window;
  vtkNew<vtkRenderWindowInteractor> interactor;
  vtkSmartPointer<vtkPolyData>      lastSurface;
  std::size_t                       surfaces{ 0 };
};

Viewer::Viewer(const Image * image, const Options & options)
  : m_Scene(new Scene{ options })
{
  constexpr int paneSize = 340;
  Scene &       scene = *m_Scene;
  for (int place = 0; place < 4; ++place)
  {
    vtkRenderer * renderer = place < 3 ? scene.panes[2 - place].renderer : scene.space;
    renderer->SetViewport(place / 4.0, 0, (place + 1) / 4.0, 1);
    scene.window->AddRenderer(renderer);
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    scene.panes[axis].Start(*image, axis);
  }
  scene.space->GetActiveCamera()->SetPosition(1, -0.7, 0.5);
  scene.space->GetActiveCamera()->SetViewUp(0, 0, 1);
  scene.window->SetSize(4 * paneSize, paneSize);
  scene.window->SetMultiSamples(0);
  scene.window->SetWindowName("VariationalSegmentation");
  scene.window->SetOffScreenRendering(!options.png.empty());
  vtkNew<PaneStyle> style;
  style->panes = &scene.panes;
  scene.interactor->SetInteractorStyle(style);
  scene.interactor->SetRenderWindow(scene.window);
}

Viewer::~Viewer() = default;

void
Viewer::Add(const Labels * labels, double opacity)
{
  Scene & scene = *m_Scene;
  for (const auto & [label, surface] : SurfacesOf(*labels))
  {
    const Vector colour = Colour(scene.surfaces++);
    const Vector middle = MiddleOf(surface);
    for (int axis = 0; axis < 3; ++axis)
    {
      scene.panes[axis].AddOutline(surface, colour);
      scene.panes[axis].MoveTo(middle[axis]);
    }
    vtkNew<vtkPolyDataMapper> mapper;
    mapper->SetInputData(surface);
    const auto actor = ActorFor(mapper, colour);
    actor->GetProperty()->SetOpacity(opacity);
    actor->SetVisibility(opacity > 0.0);
    scene.space->AddActor(actor);
    scene.lastSurface = surface;
  }
  scene.space->ResetCamera();
  scene.space->GetActiveCamera()->Dolly(1.1);
  scene.space->ResetCameraClippingRange();
}

void
Viewer::Draw()
{
  if (m_Scene->options.png.empty())
  {
    m_Scene->window->Render();
  }
}

void
Viewer::Finish()
{
  const Options & options = m_Scene->options;
  if (!options.surface.empty() && !m_Scene->lastSurface)
  {
    throw std::runtime_error("The labels are empty, so there is no surface to save.");
  }
  if (!options.surface.empty())
  {
    SaveSurface(m_Scene->lastSurface, options.surface);
  }
  Present(m_Scene->window, options);
}

void
Show(const Image * image, const Labels * labels, const Options & options)
{
  Viewer viewer(image, options);
  viewer.Add(labels);
  viewer.Finish();
}
} // namespace views
