# The peer is GPL, so it is linked into this one program and never installed.
find_path(MAXFLOW_INCLUDE_DIR maxflow.h PATH_SUFFIXES maxflow-3.0)
find_library(MAXFLOW_LIBRARY maxflow)
if(MAXFLOW_INCLUDE_DIR AND MAXFLOW_LIBRARY)
  add_executable(varseg-textbook EXCLUDE_FROM_ALL Textbook.cxx)
  target_include_directories(varseg-textbook SYSTEM PRIVATE ${MAXFLOW_INCLUDE_DIR})
  target_link_libraries(varseg-textbook PRIVATE varseg_frontend ${MAXFLOW_LIBRARY})
  add_dependencies(benchmarks varseg-textbook)
endif()
