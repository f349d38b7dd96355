cmake_minimum_required(VERSION 3.16.3)
# ITK's configuration needs C as well.
project(VariationalSegmentation VERSION 0.1.0 LANGUAGES C CXX)
set(VariationalSegmentation_LIBRARIES VariationalSegmentation)

if(ITK_SOURCE_DIR)
  itk_module_impl()
  return()
endif()

set(VARSEG_ITK_MODULES ITKCommon ITKImageGrid ITKIOGDCM ITKIOJPEG ITKIOMeta ITKIONIFTI ITKIONRRD ITKIOPNG ITKIOTIFF ITKZLIB)
find_package(ITK QUIET)
if(NOT ITK_FOUND OR ITK_VERSION VERSION_LESS 5.2)
  message(FATAL_ERROR "ITK 5.2 or later is needed. Install it (Debian: libinsighttoolkit5-dev), or set ITK_DIR.")
endif()

option(VARSEG_AS_ITK_MODULE "Build only the library, by ITK's own module rules; needs an ITK build tree" OFF)
if(VARSEG_AS_ITK_MODULE)
  list(APPEND CMAKE_MODULE_PATH ${ITK_CMAKE_DIR})
  include(ITKModuleExternal)
  return()
endif()

find_package(ITK REQUIRED COMPONENTS ${VARSEG_ITK_MODULES})
include(cmake/Standalone.cmake)
