include(Sources.cmake)
include(interactive/CompileModels.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/Highway.cmake)

if(ITK_SOURCE_DIR OR VARSEG_AS_ITK_MODULE)
  add_compile_options(${VARSEG_QUIET_FLAGS})
  itk_module_add_library(VariationalSegmentation ${sources})
else()
  add_library(VariationalSegmentation ${sources})
  include(GenerateExportHeader)
  generate_export_header(VariationalSegmentation
    EXPORT_MACRO_NAME VariationalSegmentation_EXPORT
    EXPORT_FILE_NAME ${PROJECT_BINARY_DIR}/include/VariationalSegmentationExport.h)
  target_include_directories(VariationalSegmentation PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
  varseg_link_itk(VariationalSegmentation PUBLIC ITKCommon)
  if(BUILD_SHARED_LIBS)
    set_target_properties(VariationalSegmentation PROPERTIES CXX_VISIBILITY_PRESET hidden)
  endif()
  add_library(VariationalSegmentation::VariationalSegmentation ALIAS VariationalSegmentation)
endif()

varseg_compile_by_folder(VariationalSegmentation)
target_compile_features(VariationalSegmentation PUBLIC cxx_std_17)
set_target_properties(VariationalSegmentation PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(VariationalSegmentation PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
varseg_use_highway(VariationalSegmentation WITH_CODE)
# Each target compiles every kernel once more, and few machines stop at SSSE3. GCC 12 crashes on the kernels for SVE.
target_compile_definitions(VariationalSegmentation PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC cannot align Windows' stack for AVX, yet spills as if it had.
  target_compile_options(VariationalSegmentation PRIVATE -Wa,-muse-unaligned-vector-move)
endif()
if(NOT MSVC)
  # Neither flag changes a result, and both let the compiler vectorise plain loops.
  target_compile_options(VariationalSegmentation PRIVATE -fno-math-errno -fno-trapping-math)
endif()

# Under sanitizers the network needs its vectors, or the tests take half an hour.
if(VARSEG_NETWORK_FLAGS)
  set_source_files_properties(interactive/network/Kernels.cxx PROPERTIES COMPILE_OPTIONS "${VARSEG_NETWORK_FLAGS}")
endif()

include(level_set/Dependencies.cmake)

# The front ends and the tests of single parts reach into the cores, which a shared library hides.
get_target_property(type VariationalSegmentation TYPE)
if(type STREQUAL "STATIC_LIBRARY")
  add_library(varseg_cores INTERFACE)
  target_link_libraries(varseg_cores INTERFACE VariationalSegmentation)
else()
  add_library(varseg_cores STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:VariationalSegmentation>)
  set_target_properties(varseg_cores PROPERTIES LINKER_LANGUAGE CXX)
  add_dependencies(varseg_cores VariationalSegmentation)
  get_target_property(libraries VariationalSegmentation LINK_LIBRARIES)
  target_link_libraries(varseg_cores INTERFACE ${libraries})
  target_compile_definitions(varseg_cores INTERFACE VariationalSegmentation_EXPORTS)
  target_compile_features(varseg_cores INTERFACE cxx_std_17)
  foreach(kind INCLUDE_DIRECTORIES SYSTEM_INCLUDE_DIRECTORIES)
    set_property(TARGET varseg_cores PROPERTY INTERFACE_${kind}
      $<TARGET_PROPERTY:VariationalSegmentation,INTERFACE_${kind}>)
  endforeach()
endif()
target_include_directories(varseg_cores INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
