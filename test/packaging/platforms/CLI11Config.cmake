# Debian's own file would bring all of the building machine's headers along.
if(NOT TARGET CLI11::CLI11)
  add_library(CLI11::CLI11 INTERFACE IMPORTED)
  target_include_directories(CLI11::CLI11 INTERFACE ${CMAKE_INSTALL_PREFIX}/include)
endif()
