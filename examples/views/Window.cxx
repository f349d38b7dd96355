// SPDX-License-Identifier: Apache-2.0
#include "views/Window.h"

#include <vtkErrorCode.h>
#include <vtkNew.h>
#include <vtkPNGWriter.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkWindowToImageFilter.h>

#include <stdexcept>

namespace views
{
std::array<double, 3>
Colour(std::size_t place)
{
  // Okabe and Ito's colours, which stay apart for the colour-blind.
  constexpr std::array<std::array<double, 3>, 6> colours{ { { 0.90, 0.62, 0.00 },
                                                            { 0.34, 0.71, 0.91 },
                                                            { 0.00, 0.62, 0.45 },
                                                            { 0.80, 0.47, 0.65 },
                                                            { 0.94, 0.89, 0.26 },
                                                            { 0.84, 0.37, 0.00 } } };
  return colours[place % colours.size()];
}

void
Present(vtkRenderWindow * window, const Options & options)
{
  window->Render();
  if (options.png.empty())
  {
    window->GetInteractor()->Start();
    return;
  }
  vtkNew<vtkWindowToImageFilter> picture;
  picture->SetInput(window);
  picture->ReadFrontBufferOff();
  vtkNew<vtkPNGWriter> writer;
  writer->SetInputConnection(picture->GetOutputPort());
  writer->SetFileName(options.png.c_str());
  writer->Write();
  if (writer->GetErrorCode() != vtkErrorCode::NoError)
  {
    throw std::runtime_error("Cannot write " + options.png + ".");
  }
}
} // namespace views
