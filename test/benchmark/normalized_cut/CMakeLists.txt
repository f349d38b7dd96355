add_executable(varseg-second-update EXCLUDE_FROM_ALL SecondUpdate.cxx)
target_link_libraries(varseg-second-update PRIVATE varseg_frontend)
add_dependencies(benchmarks varseg-second-update)
