// SPDX-License-Identifier: Apache-2.0
#include "cli/Command.h"
#include "io/isolation/Isolation.h"

int
main(int argc, char ** argv)
{
  varseg::BeOwnHelper(argc, argv);
  return varseg::RunCommand(argc, argv);
}
