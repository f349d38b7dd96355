# A project of your own that uses an installed copy:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where it is installed> && cmake --build build && build/FindDisc
cmake_minimum_required(VERSION 3.21)
project(FindDisc LANGUAGES CXX)

find_package(VariationalSegmentation REQUIRED OPTIONAL_COMPONENTS IO)
add_executable(FindDisc FindDisc.cxx)
target_link_libraries(FindDisc PRIVATE VariationalSegmentation::VariationalSegmentation)

if(VariationalSegmentation_IO_FOUND)
  add_executable(ReplayMarks ReplayMarks.cxx)
  target_link_libraries(ReplayMarks PRIVATE VariationalSegmentation::IO)
endif()
