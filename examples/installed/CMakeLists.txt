# A project of your own that uses an installed copy:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where it is installed> && cmake --build build && build/FindDisc
cmake_minimum_required(VERSION 3.21)
project(FindDisc LANGUAGES CXX)

find_package(VariationalSegmentation REQUIRED)
add_executable(FindDisc FindDisc.cxx)
target_link_libraries(FindDisc PRIVATE VariationalSegmentation::VariationalSegmentation)
