#pragma once

#include <pybind11/pybind11.h>

namespace varseg
{
void
BindEditor(pybind11::module_ & core);
} // namespace varseg
