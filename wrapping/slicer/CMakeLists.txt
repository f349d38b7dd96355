add_library(varseg_slicer STATIC Fields.cxx Module.cxx Panel.cxx Xml.cxx)
varseg_compile_by_folder(varseg_slicer)
varseg_leave_unoptimised(varseg_slicer)
target_link_libraries(varseg_slicer PUBLIC varseg_frontend)

if(Slicer_DIR)
  set(built ${CMAKE_BINARY_DIR}/${Slicer_CLIMODULES_BIN_DIR})
  set(installed ${Slicer_INSTALL_CLIMODULES_BIN_DIR})
  set(component RuntimeLibraries)
else()
  set(built ${PROJECT_BINARY_DIR}/lib/cli-modules)
  set(installed lib/cli-modules)
  set(component Slicer)
endif()
# The C++ runtime goes along, since the compiler's may be newer than the system's.
set(systemLibraries "^(ld-linux.*|lib(c|m|dl|rt|pthread))\\.so" "^(api|ext)-ms-")

# The folder is meant to be passed on, so it leaves out FFTW, which is under the GPL. A module links this object before
# the library, whose own is then never taken.
add_library(varseg_without_fftw OBJECT ${PROJECT_SOURCE_DIR}/src/level_set/CosineTransform.cxx)
target_link_libraries(varseg_without_fftw PRIVATE varseg_cores)

add_custom_target(slicer_modules)
foreach(module InteractiveSegmentation FastTrustRegion DinkelbachNormalizedCut SpatiallyVaryingMixture SobolevLevelSet
    MeasureSegmentation)
  varseg_add_program(${module} main.cxx)
  add_dependencies(slicer_modules ${module})
  target_compile_definitions(${module} PRIVATE VARSEG_MODULE="${module}")
  target_link_libraries(${module} PRIVATE varseg_without_fftw varseg_slicer)
  set_target_properties(${module} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${built})
  # With its description beside it, Slicer need not start a module to list it.
  set(xml $<TARGET_FILE_DIR:${module}>/${module}.xml)
  add_custom_command(TARGET ${module} POST_BUILD COMMAND ${Slicer_LAUNCH_COMMAND} $<TARGET_FILE:${module}> --xml > ${xml})
  install(TARGETS ${module} RUNTIME_DEPENDENCY_SET needed DESTINATION ${installed} COMPONENT ${component})
  install(FILES ${xml} DESTINATION ${installed} COMPONENT ${component})
  if(APPLE)
    set_target_properties(${module} PROPERTIES INSTALL_RPATH @loader_path/lib)
  elseif(UNIX AND NOT Slicer_DIR)
    # Slicer puts its own libraries on LD_LIBRARY_PATH. An RPATH comes before that, and a RUNPATH would not.
    target_link_options(${module} PRIVATE LINKER:--disable-new-dtags)
    # A compiler's own sysroot, such as conda's, holds a C library that is only for linking.
    set(systemFolders ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    list(FILTER systemFolders EXCLUDE REGEX "/sysroot/")
    list(JOIN systemFolders : systemFolders)
    set_target_properties(${module} PROPERTIES INSTALL_RPATH $ORIGIN/lib BUILD_RPATH ${systemFolders})
    # Such a compiler also puts its own folder first, which an installed copy must not lean on.
    install(CODE "file(RPATH_SET FILE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${installed}/${module}\" NEW_RPATH \"\$ORIGIN/lib\")"
      COMPONENT ${component})
  endif()
endforeach()

# The installed folder carries its libraries. They have a folder of their own, or Slicer would try them as modules.
if(NOT Slicer_DIR)
  install(RUNTIME_DEPENDENCY_SET needed PRE_EXCLUDE_REGEXES ${systemLibraries} POST_EXCLUDE_REGEXES "[Ss]ystem32"
    LIBRARY DESTINATION ${installed}/lib COMPONENT ${component} RUNTIME DESTINATION ${installed} COMPONENT ${component})
endif()
