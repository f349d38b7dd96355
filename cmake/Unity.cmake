option(VARSEG_UNITY_BUILD "Compile each folder as one file: a whole build is much faster, and a small change slower" ON)

# Most of a file's time goes into the headers of ITK and the standard library, which a folder then parses once.
function(varseg_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${VARSEG_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE)
    get_filename_component(folder ${path} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    # Highway's kernels include themselves once for each instruction set.
    file(STRINGS ${path} kernels REGEX "foreach_target")
    if(NOT kernels)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()
