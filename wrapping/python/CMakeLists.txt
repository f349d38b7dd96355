find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# The whole package is put together in the build folder, so it can be imported from there.
set(package ${PROJECT_BINARY_DIR}/python/varseg)
Python_add_library(varseg_python MODULE WITH_SOABI Core.cxx Editor.cxx)
varseg_compile_by_folder(varseg_python)
varseg_leave_unoptimised(varseg_python)
target_link_libraries(varseg_python PRIVATE varseg_cli varseg_training pybind11::headers)
# Optimised, since the linker may give the whole library this file's copy of a buffer's templates.
add_library(varseg_training STATIC Training.cxx)
target_link_libraries(varseg_training PRIVATE varseg_cli pybind11::headers Python::Module)
set_target_properties(varseg_training PROPERTIES CXX_VISIBILITY_PRESET hidden)
set_target_properties(varseg_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> CXX_VISIBILITY_PRESET hidden)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # The process may hold other copies of ITK, and none of them should bind to ours.
  target_link_options(varseg_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
endif()

add_custom_target(varseg_package ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/varseg ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/wrapping/napari/varseg_napari ${package}_napari
  COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:varseg-io> ${package}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/write_methods.py ${package}
  DEPENDS varseg_python varseg-io)
install(TARGETS varseg_python varseg-io DESTINATION varseg COMPONENT Python EXCLUDE_FROM_ALL)
install(FILES ${package}/_methods.py ${package}/_methods.pyi DESTINATION varseg COMPONENT Python EXCLUDE_FROM_ALL)
