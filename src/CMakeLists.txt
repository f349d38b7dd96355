file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cxx)
find_package(hwy QUIET)
if(NOT hwy_FOUND)
  message(FATAL_ERROR "Highway is needed. Install it (Debian: libhwy-dev), or set hwy_DIR.")
endif()

if(COMMAND itk_module_add_library)
  itk_module_add_library(VariationalSegmentation ${sources})
else()
  add_library(VariationalSegmentation ${sources})
  include(GenerateExportHeader)
  generate_export_header(VariationalSegmentation
    EXPORT_MACRO_NAME VariationalSegmentation_EXPORT
    EXPORT_FILE_NAME ${PROJECT_BINARY_DIR}/include/VariationalSegmentationExport.h)
  target_include_directories(VariationalSegmentation PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
  target_include_directories(VariationalSegmentation SYSTEM PUBLIC ${ITK_INCLUDE_DIRS})
  target_link_libraries(VariationalSegmentation PUBLIC ITKCommon)
endif()

target_compile_features(VariationalSegmentation PUBLIC cxx_std_17)
set_target_properties(VariationalSegmentation PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(VariationalSegmentation PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(VariationalSegmentation PRIVATE hwy::hwy)
# Each target compiles every kernel once more, and few machines stop at SSSE3.
target_compile_definitions(VariationalSegmentation PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
if(NOT MSVC)
  # Neither flag changes a result, and both let the compiler vectorise plain loops.
  target_compile_options(VariationalSegmentation PRIVATE -fno-math-errno -fno-trapping-math)
endif()

# A method that needs a further library says so in its own folder.
file(GLOB extras CONFIGURE_DEPENDS */Dependencies.cmake)
foreach(extra IN LISTS extras)
  include(${extra})
endforeach()
