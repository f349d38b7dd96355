# The extension's addresses, and its entry for Slicer's index, from that of the repository on GitHub. Also as a script:
#   cmake -DVARSEG_REPOSITORY=https://github.com/OWNER/NAME -P wrapping/slicer/extension/Addresses.cmake
if(NOT VARSEG_REPOSITORY)
  execute_process(COMMAND git remote get-url origin WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR}
    OUTPUT_VARIABLE VARSEG_REPOSITORY OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
string(REGEX REPLACE "(\\.git|/)$" "" repository "${VARSEG_REPOSITORY}")
if(repository MATCHES "github\\.com[:/](.+)$")
  set(repository https://github.com/${CMAKE_MATCH_1})
  set(pictures https://raw.githubusercontent.com/${CMAKE_MATCH_1}/main)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/IndexEntry.json.in VariationalSegmentation.json @ONLY)
  set(EXTENSION_HOMEPAGE ${repository} CACHE STRING "The address of the project's manual")
  set(EXTENSION_ICONURL ${pictures}/wrapping/slicer/extension/icon.png CACHE STRING "The address of the extension's icon")
  set(EXTENSION_SCREENSHOTURLS ${pictures}/docs/segment.png CACHE STRING "The addresses of its pictures")
elseif(NOT EXTENSION_HOMEPAGE)
  message(WARNING "Slicer's index needs the extension's addresses. Set VARSEG_REPOSITORY to that of its repository on GitHub.")
endif()
