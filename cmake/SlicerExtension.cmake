# The build as a 3D Slicer extension, which Slicer_DIR asks for: the five modules alone, against Slicer's own ITK.
include(${PROJECT_SOURCE_DIR}/wrapping/slicer/extension/Addresses.cmake)
set(EXTENSION_CATEGORY "Segmentation")
set(EXTENSION_CONTRIBUTORS "The VariationalSegmentation developers")
set(EXTENSION_DESCRIPTION "Segments a scan from a few clicks, a rough mask or a plausible volume, with no training set of your own.")
set(EXTENSION_DEPENDS "NA")
set(EXTENSION_LICENSE_FILE ${PROJECT_SOURCE_DIR}/LICENSE)
set(EXTENSION_README_FILE ${PROJECT_SOURCE_DIR}/README.md)

find_package(Slicer REQUIRED)
include(${Slicer_USE_FILE})

set(BUILD_SHARED_LIBS OFF)
set(BUILD_TESTING OFF)
set(VARSEG_BUILD_COMMAND OFF)
include(${CMAKE_CURRENT_LIST_DIR}/Standalone.cmake)

include(${Slicer_EXTENSION_GENERATE_CONFIG})
include(${Slicer_EXTENSION_CPACK})
