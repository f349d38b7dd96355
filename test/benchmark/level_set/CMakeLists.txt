add_executable(varseg-level-set-trace EXCLUDE_FROM_ALL Trace.cxx)
target_link_libraries(varseg-level-set-trace PRIVATE VariationalSegmentation)
varseg_link_itk(varseg-level-set-trace PRIVATE ITKIONIFTI ITKLevelSets ITKImageGradient)
add_dependencies(benchmarks varseg-level-set-trace)
