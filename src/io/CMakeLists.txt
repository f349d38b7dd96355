varseg_find_package(nlohmann_json nlohmann-json3-dev)
find_package(Threads REQUIRED)
find_path(VARSEG_DEFLATE_INCLUDE_DIR libdeflate.h)
find_library(VARSEG_DEFLATE_LIBRARY NAMES deflate deflatestatic)
if(NOT VARSEG_DEFLATE_INCLUDE_DIR OR NOT VARSEG_DEFLATE_LIBRARY)
  message(FATAL_ERROR "libdeflate is needed. Install it (Debian: libdeflate-dev), or set CMAKE_PREFIX_PATH.")
endif()
set(libraries ${VARSEG_DEFLATE_LIBRARY} ${CMAKE_THREAD_LIBS_INIT})
if(NOT WIN32)
  find_package(Iconv REQUIRED)
  list(APPEND libraries ${Iconv_LIBRARIES})
endif()
include(ItkModules.cmake)

# All the parts, for the module's own front ends.
include(Sources.cmake)
add_library(varseg_io STATIC ${sources})
varseg_compile_by_folder(varseg_io)
target_compile_definitions(varseg_io PRIVATE VARSEG_VERSION="${PROJECT_VERSION}"
  VARSEG_HELPER_NAME="varseg-io${CMAKE_EXECUTABLE_SUFFIX}")
target_include_directories(varseg_io SYSTEM PRIVATE ${VARSEG_DEFLATE_INCLUDE_DIR} ${Iconv_INCLUDE_DIRS})
target_link_libraries(varseg_io PUBLIC varseg_cores nlohmann_json::nlohmann_json PRIVATE ${libraries})
varseg_link_itk(varseg_io PUBLIC ${VARSEG_IO_ITK_MODULES})
# ITK's filters compile slowly, and Windows' macros would reach the rest of a unit.
set_source_files_properties(Surface.cxx isolation/WindowsProcess.cxx formats/dicom/Characters.cxx
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# See formats/tiff/Library.h.
if(TARGET itktiff)
  target_compile_definitions(varseg_io PRIVATE VARSEG_PREFIXED_TIFF)
endif()

# varseg_add_program(TARGET SOURCE...): one that handles files. On Windows its arguments and paths are UTF-8.
function(varseg_add_program target)
  add_executable(${target} ${ARGN})
  if(WIN32)
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/helper/utf8.$<IF:$<BOOL:${MSVC}>,manifest,rc>)
  endif()
  # It starts once for each file, so it loads no library that it can do without.
  target_link_options(${target} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
endfunction()

varseg_add_program(varseg-io helper/main.cxx)
add_executable(VariationalSegmentation::IOProgram ALIAS varseg-io)
target_link_libraries(varseg-io PRIVATE varseg_io)

# The public library, which is one archive or one shared library with all the parts in it.
add_library(VariationalSegmentationIO itkSegmentationScan.cxx)
add_library(VariationalSegmentation::IO ALIAS VariationalSegmentationIO)
add_dependencies(VariationalSegmentationIO varseg-io)
include(GenerateExportHeader)
generate_export_header(VariationalSegmentationIO EXPORT_MACRO_NAME VariationalSegmentationIO_EXPORT
  EXPORT_FILE_NAME ${CMAKE_CURRENT_BINARY_DIR}/include/VariationalSegmentationIOExport.h)
set_target_properties(VariationalSegmentationIO PROPERTIES EXPORT_NAME IO)
set_target_properties(varseg-io PROPERTIES EXPORT_NAME IOProgram)
configure_file(itkSegmentationScan.h include/itkSegmentationScan.h COPYONLY)
target_include_directories(VariationalSegmentationIO PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
target_compile_definitions(VariationalSegmentationIO INTERFACE
  "VARSEG_IO_PROGRAM=\"$<TARGET_FILE:VariationalSegmentation::IOProgram>\"")
target_link_libraries(VariationalSegmentationIO PUBLIC VariationalSegmentation PRIVATE $<BUILD_INTERFACE:varseg_io>)
if(BUILD_SHARED_LIBS)
  set_target_properties(VariationalSegmentationIO varseg_io PROPERTIES CXX_VISIBILITY_PRESET hidden)
else()
  target_sources(VariationalSegmentationIO PRIVATE $<TARGET_OBJECTS:varseg_io>)
  target_link_libraries(VariationalSegmentationIO PRIVATE ${libraries})
  varseg_link_itk(VariationalSegmentationIO PRIVATE ${VARSEG_IO_ITK_MODULES})
endif()
