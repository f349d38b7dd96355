// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "views/Options.h"

#include "itkImage.h"

#include <memory>

namespace views
{
using Image = itk::Image<float, 3>;
using Labels = itk::Image<unsigned char, 3>;

/** Axial, coronal and sagittal slices with outlines, and the surfaces in 3-D, all in patient (LPS) coordinates. The
 * wheel moves a slice, dragging turns the surfaces, and q closes the window. */
class Viewer
{
public:
  /** The image must outlive the viewer. */
  Viewer(const Image * image, const Options & options);
  ~Viewer();

  /** Each label gets a colour, and the slices move to the last of them. At opacity 0 there are only outlines. */
  void
  Add(const Labels * labels, double opacity = 1.0);

  /** Shows what there is so far, and returns. */
  void
  Draw();

  /** Writes the files that the options name. Unless a picture is among them, waits until the window is closed. */
  void
  Finish();

private:
  struct Scene;
  std::unique_ptr<Scene> m_Scene;
};

/** All of that for one result. */
void
Show(const Image * image, const Labels * labels, const Options & options);
} // namespace views
