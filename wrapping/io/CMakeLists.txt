file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cxx)
add_library(varseg_io STATIC ${sources})
varseg_compile_by_folder(varseg_io)
target_include_directories(varseg_io PUBLIC ${PROJECT_SOURCE_DIR}/wrapping)
target_compile_definitions(varseg_io PRIVATE VARSEG_VERSION="${PROJECT_VERSION}")
target_link_libraries(varseg_io PUBLIC varseg_cores nlohmann_json::nlohmann_json)
varseg_link_itk(varseg_io PUBLIC ITKAntiAlias ITKExpat ITKGDCM ITKIOJPEG ITKIOMeta ITKIONRRD ITKIOPNG
  ITKNIFTI ITKNrrdIO ITKTIFF ITKZLIB)

find_path(VARSEG_DEFLATE_INCLUDE_DIR libdeflate.h)
find_library(VARSEG_DEFLATE_LIBRARY deflate)
if(NOT VARSEG_DEFLATE_INCLUDE_DIR OR NOT VARSEG_DEFLATE_LIBRARY)
  message(FATAL_ERROR "libdeflate is needed. Install it (Debian: libdeflate-dev), or set CMAKE_PREFIX_PATH.")
endif()
target_include_directories(varseg_io SYSTEM PRIVATE ${VARSEG_DEFLATE_INCLUDE_DIR})
target_link_libraries(varseg_io PRIVATE ${VARSEG_DEFLATE_LIBRARY})

# ITK's filters compile slowly, so the surface stays out of the folder's unit.
set_source_files_properties(Surface.cxx PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# See formats/tiff/Library.h.
if(TARGET itktiff)
  target_compile_definitions(varseg_io PRIVATE VARSEG_PREFIXED_TIFF)
endif()
