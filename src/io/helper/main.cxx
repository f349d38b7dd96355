// SPDX-License-Identifier: Apache-2.0
#include "io/isolation/Isolation.h"

#include <cstdio>

int
main(int argc, char ** argv)
{
  varseg::BeOwnHelper(argc, argv);
  std::fputs("VariationalSegmentation starts this program to read and write files. It is of no use by itself.\n",
             stderr);
  return 2;
}
