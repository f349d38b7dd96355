// SPDX-License-Identifier: Apache-2.0
#include "slicer/Module.h"

int
main(int argc, char ** argv)
{
  return varseg::RunSlicerModule(VARSEG_MODULE, argc, argv);
}
