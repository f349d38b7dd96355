# Highway is the system's, or else its source is fetched. FETCHCONTENT_SOURCE_DIR_HIGHWAY names a copy at hand.

# varseg_use_highway(TARGET [WITH_CODE]): a fetched copy's few sources become part of the target that asks for its code,
# so an installed library needs no Highway beside it.
function(varseg_use_highway target)
  find_package(hwy QUIET)
  set(VARSEG_HIGHWAY_IS_FOUND ${hwy_FOUND} CACHE INTERNAL "")
  if(hwy_FOUND)
    target_link_libraries(${target} PRIVATE hwy::hwy)
    return()
  endif()
  include(FetchContent)
  # Release 1.2.0. That subfolder has no CMakeLists.txt, which keeps Highway's own build out of ours.
  FetchContent_Declare(highway GIT_REPOSITORY https://github.com/google/highway.git
    GIT_TAG 457c891775a7397bdb0376bb1031e6e027af1c48 SOURCE_SUBDIR hwy)
  FetchContent_MakeAvailable(highway)
  FetchContent_GetProperties(highway SOURCE_DIR folder)
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
  target_compile_definitions(${target} PRIVATE HWY_STATIC_DEFINE)
  if("WITH_CODE" IN_LIST ARGN)
    # Releases differ in which of these they have.
    file(GLOB code ${folder}/hwy/abort.cc ${folder}/hwy/targets.cc ${folder}/hwy/per_target.cc ${folder}/hwy/print.cc)
    target_sources(${target} PRIVATE ${code})
    set_source_files_properties(${code} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -w)
  endif()
endfunction()
