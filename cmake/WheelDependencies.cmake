# cmake -DPREFIX=FOLDER -P cmake/WheelDependencies.cmake: clones what the Python package needs, and installs static
# builds of it there. The wheels' workflow runs this where the system has no ITK.
function(install_project repository tag)
  get_filename_component(name ${repository} NAME)
  set(source ${PREFIX}/s/${name})
  set(build ${PREFIX}/b/${name})
  execute_process(COMMAND git clone --depth 1 --branch ${tag} https://github.com/${repository} ${source}
    COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${source} -B ${build} -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF
    -DCMAKE_INSTALL_PREFIX=${PREFIX} -DCMAKE_POSITION_INDEPENDENT_CODE=ON ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_COMMAND} --build ${build} --config Release --parallel 4 --target install
    COMMAND_ERROR_IS_FATAL ANY)
endfunction()

include(${CMAKE_CURRENT_LIST_DIR}/../src/io/ItkModules.cmake)
list(TRANSFORM VARSEG_IO_ITK_MODULES REPLACE ".+" "-DModule_\\0=ON" OUTPUT_VARIABLE modules)
install_project(InsightSoftwareConsortium/ITK v5.4.4 -DITK_BUILD_DEFAULT_MODULES=OFF -DBUILD_EXAMPLES=OFF ${modules})
# ITK does not install the headers of its libtiff.
file(GLOB tiffHeaders ${PREFIX}/?/ITK/Modules/ThirdParty/TIFF/src/itktiff/*.h)
file(GLOB itkHeaders ${PREFIX}/include/ITK-*)
file(COPY ${tiffHeaders} DESTINATION ${itkHeaders}/itktiff)
file(COPY ${PREFIX}/b/ITK/Modules/ThirdParty/TIFF/src/itk_tiff.h DESTINATION ${itkHeaders})
install_project(ebiggers/libdeflate v1.23 -DLIBDEFLATE_BUILD_SHARED_LIB=OFF -DLIBDEFLATE_BUILD_GZIP=OFF)
install_project(nlohmann/json v3.11.3 -DJSON_BuildTests=OFF)
install_project(CLIUtils/CLI11 v2.4.2 -DCLI11_BUILD_TESTS=OFF -DCLI11_BUILD_EXAMPLES=OFF)
