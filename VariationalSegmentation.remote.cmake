# Copy this file into ITK's Modules/Remote, and configure ITK with
#   -DModule_VariationalSegmentation=ON -DModule_VariationalSegmentation_GIT_REPOSITORY=<address or path of a clone>
set(Module_VariationalSegmentation_GIT_REPOSITORY "" CACHE STRING "Where to clone VariationalSegmentation from")
if(Module_VariationalSegmentation AND NOT Module_VariationalSegmentation_GIT_REPOSITORY)
  message(FATAL_ERROR "Set Module_VariationalSegmentation_GIT_REPOSITORY to the address or path of a clone.")
endif()
itk_fetch_module(VariationalSegmentation
  "Segmentation from a few clicks, and by trust region, normalized cut, mixture and level set."
  MODULE_COMPLIANCE_LEVEL 2
  GIT_REPOSITORY ${Module_VariationalSegmentation_GIT_REPOSITORY}
  GIT_TAG main
)
