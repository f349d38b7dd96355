add_executable(varseg-measure Measure.cxx)
varseg_use_highway(varseg-measure)
add_dependencies(varseg-measure varseg-io)
target_link_libraries(varseg-measure PRIVATE varseg_cli)

# A method's own programs, such as peers that are linked in, join this target.
add_custom_target(benchmarks DEPENDS varseg-measure varseg-io)
foreach(folder level_set normalized_cut scaling trust_region)
  add_subdirectory(${folder})
endforeach()

# Never run: it lets the linter keep the fuzzers' entry in step with the parsers.
add_library(varseg_fuzz_entry OBJECT EXCLUDE_FROM_ALL ../fuzz/Fuzz.cxx)
target_link_libraries(varseg_fuzz_entry PRIVATE varseg_frontend)
