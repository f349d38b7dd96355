find_package(VTK 9 REQUIRED COMPONENTS ChartsCore FiltersGeneral ImagingCore InteractionStyle IOGeometry IOImage IOXML
  RenderingContextOpenGL2 RenderingFreeType RenderingImage RenderingOpenGL2 ViewsContext2D)
find_package(ITK REQUIRED COMPONENTS ITKIOMeta ITKIONIFTI ITKIONRRD)
# So that ITK's reader and writer know those formats.
if(ITK_VERSION_MAJOR GREATER_EQUAL 6)
  itk_generate_factory_registration()
  set(ITK_LIBRARIES ITK::ITKImageIO)
else()
  include(${ITK_USE_FILE})
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
# The work is all in the compiled libraries.
add_compile_options($<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)

add_library(views STATIC views/Options.cxx views/Plot.cxx views/SlicePane.cxx views/Surface.cxx views/Viewer.cxx
  views/Window.cxx)
varseg_compile_by_folder(views)
target_include_directories(views PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(views PUBLIC VariationalSegmentation::VariationalSegmentation ${ITK_LIBRARIES} PRIVATE ${VTK_LIBRARIES})
vtk_module_autoinit(TARGETS views MODULES ${VTK_LIBRARIES})

foreach(example TrustRegion NormalizedCut Mixture LevelSet Pipeline EvolvingContour EnergyPlot View)
  add_executable(${example} ${example}.cxx)
  target_link_libraries(${example} PRIVATE views)
endforeach()
add_library(installed_example OBJECT EXCLUDE_FROM_ALL installed/FindDisc.cxx) # For the linter.
target_link_libraries(installed_example PRIVATE VariationalSegmentation)
if(TARGET VariationalSegmentationIO)
  target_sources(installed_example PRIVATE installed/ReplayMarks.cxx)
  target_link_libraries(installed_example PRIVATE VariationalSegmentationIO)
endif()
