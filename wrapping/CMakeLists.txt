if(COMMAND itk_wrap_module)
  return()
endif()

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB methods CONFIGURE_DEPENDS parameters/methods/*.cxx)
list(TRANSFORM methods REPLACE "^.*/([A-Za-z]+)\\.cxx$" "VARSEG_METHOD(\\1)\n" OUTPUT_VARIABLE entries)
string(JOIN "" entries ${entries})
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/MethodList.inc CONTENT "${entries}")

file(GLOB sources CONFIGURE_DEPENDS io/*.cxx parameters/*.cxx cli/*.cxx)
list(FILTER sources EXCLUDE REGEX "/main\\.cxx$")
add_library(varseg_frontend STATIC ${sources} ${methods})
target_include_directories(varseg_frontend
  PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(varseg_frontend PRIVATE VARSEG_VERSION="${PROJECT_VERSION}")
target_link_libraries(varseg_frontend
  PUBLIC VariationalSegmentation ${ITK_LIBRARIES} nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11)
if(NOT MSVC)
  # These hold no loops over voxels, and optimising their templates would double the build's time.
  set_source_files_properties(${methods} parameters/ItkImages.cxx cli/CommandLine.cxx PROPERTIES COMPILE_OPTIONS -O0)
endif()

add_executable(varseg cli/main.cxx)
target_link_libraries(varseg PRIVATE varseg_frontend)
install(TARGETS varseg)
