// SPDX-License-Identifier: Apache-2.0
#include "parameters/Coordinates.h"
#include "parameters/FileOptions.h"

// The build lists the files of methods/ in MethodList.inc, as VARSEG_METHOD(Name) for Name.cxx.

namespace varseg
{
#define VARSEG_METHOD(Name) Method Describe##Name();
#include "MethodList.inc"
#undef VARSEG_METHOD

const std::vector<Method> &
Methods()
{
#define VARSEG_METHOD(Name) WithFileOptions(WithCoordinates(Describe##Name())),
  static const std::vector<Method> methods{
#include "MethodList.inc"
  };
  return methods;
}
} // namespace varseg
