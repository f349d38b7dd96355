# ITK's own build comes here for the .wrap files, and takes nothing else.
if(COMMAND itk_wrap_module)
  include(${CMAKE_CURRENT_LIST_DIR}/WrapFilter.cmake)
  itk_wrap_module(VariationalSegmentation)
  itk_auto_load_submodules()
  itk_end_wrap_module()
  return()
endif()

# For code without loops over voxels, where optimising the templates would only lengthen the build.
function(varseg_leave_unoptimised target)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
endfunction()

varseg_find_package(nlohmann_json nlohmann-json3-dev)
set(methods Interactive LevelSet Mixture NormalizedCut TrustRegion)
list(TRANSFORM methods REPLACE "(.+)" "parameters/methods/\\1.cxx")
list(TRANSFORM methods REPLACE "^.*/([A-Za-z]+)\\.cxx$" "VARSEG_METHOD(\\1)\n" OUTPUT_VARIABLE entries)
string(JOIN "" entries ${entries})
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/MethodList.inc CONTENT "${entries}")
set(sources
  parameters/Coordinates.cxx
  parameters/FileOptions.cxx
  parameters/Measuring.cxx
  parameters/Methods.cxx
  parameters/Reading.cxx
  parameters/Replay.cxx
  parameters/Report.cxx
  parameters/Request.cxx
  parameters/RunCore.cxx
  parameters/Table.cxx
  parameters/Values.cxx
  parameters/Writing.cxx
)
add_library(varseg_frontend STATIC ${sources} ${methods})
varseg_compile_by_folder(varseg_frontend)
varseg_leave_unoptimised(varseg_frontend)
target_include_directories(varseg_frontend PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(varseg_frontend PUBLIC VARSEG_VERSION="${PROJECT_VERSION}")
target_link_libraries(varseg_frontend PUBLIC varseg_io)

if(VARSEG_BUILD_COMMAND OR VARSEG_BUILD_PYTHON OR VARSEG_BUILD_BENCHMARKS)
  add_subdirectory(cli)
endif()
if(VARSEG_BUILD_SLICER_MODULES)
  add_subdirectory(slicer)
endif()
if(VARSEG_BUILD_PYTHON)
  add_subdirectory(python)
endif()
