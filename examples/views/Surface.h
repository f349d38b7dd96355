// SPDX-License-Identifier: Apache-2.0
#pragma once

// ITK's images as VTK's images and surfaces.

#include "views/Viewer.h"

#include <vtkImageData.h>
#include <vtkMatrix4x4.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <map>

namespace views
{
/** Shares the pixels. It has the image's spacing, but lies unturned at 0: PlacementOf moves it to the patient. */
vtkSmartPointer<vtkImageData>
VoxelsOf(const Image & image);

vtkSmartPointer<vtkMatrix4x4>
PlacementOf(const itk::ImageBase<3> & image);

/** A closed, lightly smoothed surface for each label but 0, in patient coordinates. */
std::map<int, vtkSmartPointer<vtkPolyData>>
SurfacesOf(const Labels & labels);

/** As STL or VTP, by the path's ending. */
void
SaveSurface(vtkPolyData * surface, const std::string & path);
} // namespace views
