add_executable(varseg-files EXCLUDE_FROM_ALL Files.cxx)
target_link_libraries(varseg-files PRIVATE varseg_frontend)
varseg_link_itk(varseg-files PRIVATE ITKIONIFTI)
add_dependencies(benchmarks varseg-files varseg)
