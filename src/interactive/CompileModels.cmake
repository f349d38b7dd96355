# Adds to `sources` a file that holds the built-in models. Each becomes many string literals, since those compile far
# faster than a list of numbers, and MSVC limits the length of one.
set(text "// Made by CompileModels.cmake.\n#include <string>\n#include <string_view>\n\nnamespace varseg::interactive\n{\n")
foreach(axes 2 3)
  set(file ${CMAKE_CURRENT_LIST_DIR}/models/${axes}d.model)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(SIZE ${file} size)
  math(EXPR last "${size} - 1")
  string(APPEND text "constexpr std::string_view parts${axes}[] = {\n")
  foreach(offset RANGE 0 ${last} 4000)
    file(READ ${file} digits OFFSET ${offset} LIMIT 4000 HEX)
    string(LENGTH ${digits} length)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${digits})
    string(APPEND text "  { \"${bytes}\", ${length} / 2 }, // NOLINT\n")
  endforeach()
  string(APPEND text "};\n")
endforeach()
string(APPEND text "
std::string
CompiledModel(int dimension)
{
  std::string bytes;
  const auto  join = [&](const auto & parts) {
    for (const std::string_view part : parts)
    {
      bytes += part;
    }
  };
  dimension == 2 ? join(parts2) : join(parts3);
  return bytes;
}
} // namespace varseg::interactive
")
set(file ${CMAKE_CURRENT_BINARY_DIR}/models/Models.cxx)
file(WRITE ${file}.new "${text}")
file(COPY_FILE ${file}.new ${file} ONLY_IF_DIFFERENT)
list(APPEND sources ${file})
