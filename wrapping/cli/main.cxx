#include "cli/Command.h"

int
main(int argc, char ** argv)
{
  return varseg::RunCommand(argc, argv);
}
