// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <pybind11/pybind11.h>

namespace varseg
{
/** What varseg._training needs beside the editor. */
void
BindTraining(pybind11::module_ & core);
} // namespace varseg
