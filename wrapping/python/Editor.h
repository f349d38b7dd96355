// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <pybind11/pybind11.h>

namespace varseg
{
void
BindEditor(pybind11::module_ & core);
} // namespace varseg
