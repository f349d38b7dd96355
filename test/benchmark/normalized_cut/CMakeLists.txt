add_executable(varseg-second-update EXCLUDE_FROM_ALL SecondUpdate.cxx)
target_link_libraries(varseg-second-update PRIVATE varseg_frontend)
varseg_link_itk(varseg-second-update PRIVATE ITKIONIFTI)
add_dependencies(benchmarks varseg-second-update)
