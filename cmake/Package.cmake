# What find_package(VariationalSegmentation) finds in an installed copy.
include(CMakePackageConfigHelpers)
set(destination ${CMAKE_INSTALL_LIBDIR}/cmake/VariationalSegmentation)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/VariationalSegmentation)
install(TARGETS VariationalSegmentation EXPORT VariationalSegmentationTargets COMPONENT Development
  INCLUDES DESTINATION ${headers})
install(DIRECTORY include/ ${PROJECT_BINARY_DIR}/include/ DESTINATION ${headers} COMPONENT Development)
install(EXPORT VariationalSegmentationTargets NAMESPACE VariationalSegmentation:: DESTINATION ${destination}
  COMPONENT Development)

if(TARGET VariationalSegmentationIO)
  install(TARGETS VariationalSegmentationIO varseg-io EXPORT VariationalSegmentationIOTargets COMPONENT Development)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/src/io/include/ DESTINATION ${headers} COMPONENT Development)
  install(EXPORT VariationalSegmentationIOTargets NAMESPACE VariationalSegmentation:: DESTINATION ${destination}
    COMPONENT Development)
endif()

set(config ${PROJECT_BINARY_DIR}/package/VariationalSegmentationConfig)
configure_file(${CMAKE_CURRENT_LIST_DIR}/Config.cmake.in ${config}.cmake @ONLY)
# Every later release keeps the earlier ones' programs working.
write_basic_package_version_file(${config}Version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${config}.cmake ${config}Version.cmake DESTINATION ${destination} COMPONENT Development)
