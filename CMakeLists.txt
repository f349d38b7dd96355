cmake_minimum_required(VERSION 3.21...3.31)
# ITK's configuration needs C as well.
project(VariationalSegmentation VERSION 0.1.0 LANGUAGES C CXX)
include(cmake/Unity.cmake)
if(NOT MSVC)
  # Aggregates here leave their last members at the defaults on purpose.
  set(VARSEG_QUIET_FLAGS -Wno-missing-field-initializers CACHE INTERNAL "")
endif()

set(VariationalSegmentation_LIBRARIES VariationalSegmentation)
# A static library's users have to link Highway too.
set(VariationalSegmentation_EXPORT_CODE_INSTALL "find_package(hwy QUIET)")
set(VariationalSegmentation_EXPORT_CODE_BUILD "find_package(hwy QUIET)")
if(ITK_SOURCE_DIR)
  itk_module_impl()
  return()
endif()

if(Slicer_DIR)
  include(cmake/SlicerExtension.cmake)
  return()
endif()

find_package(ITK QUIET COMPONENTS ITKCommon)
if(NOT ITK_FOUND OR ITK_VERSION VERSION_LESS 5.2)
  message(FATAL_ERROR "ITK 5.2 or later is needed. Install it, or set ITK_DIR. On Debian or Ubuntu this brings all "
    "that the build needs:\n  apt install g++ libinsighttoolkit5-dev libhwy-dev libcli11-dev nlohmann-json3-dev libdeflate-dev")
endif()

set(isBuildTree OFF)
if(EXISTS ${ITK_DIR}/CMakeCache.txt AND PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  set(isBuildTree ON)
endif()
option(VARSEG_AS_ITK_MODULE "Build the library alone, by ITK's module rules and into its build tree" ${isBuildTree})
if(VARSEG_AS_ITK_MODULE)
  find_package(ITK REQUIRED)
  list(APPEND CMAKE_MODULE_PATH ${ITK_CMAKE_DIR})
  option(BUILD_TESTING "Build the tests" OFF)
  # With the tests on, ITK would download these two and apply its own style.
  option(ITK_USE_KWSTYLE "Check the style by KWStyle" OFF)
  option(ITK_USE_CLANG_FORMAT "Use the clang-format that ITK asks for" OFF)
  include(ITKModuleExternal)
else()
  include(cmake/Standalone.cmake)
endif()
