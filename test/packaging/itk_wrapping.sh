#!/usr/bin/env bash
# test/packaging/itk_wrapping.sh ITK_BUILD_FOLDER [CMAKE_ARGUMENTS...]
# Builds the module into an ITK build with Python wrapping, and runs the four filters through `import itk`.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

if ! grep -qsiE '^ITK_WRAP_PYTHON:\w+=(ON|1|TRUE)' "${1:-}/CMakeCache.txt"; then
  echo "usage: $0 ITK_BUILD_FOLDER [CMAKE_ARGUMENTS...], where that ITK has ITK_WRAP_PYTHON on" >&2
  exit 2
fi
itk=$(cd "$1" && pwd)
cached() { sed -n "s/^$1:[A-Z]*=//p" "$itk/CMakeCache.txt"; }
python=$(cached Python3_EXECUTABLE)
python=${python:-$(cached _Python3_EXECUTABLE)}

need_packages g++ make cmake libhwy-dev
# Otherwise the module would download its own SWIG and CastXML.
cmake -S "$root" -B "$root/build/wrapped" --log-level=WARNING -DITK_DIR="$itk" -DPython3_EXECUTABLE="$python" \
  -DITK_USE_SYSTEM_SWIG="$(cached ITK_USE_SYSTEM_SWIG)" -DITK_USE_SYSTEM_CASTXML="$(cached ITK_USE_SYSTEM_CASTXML)" "${@:2}"
cmake --build "$root/build/wrapped" --parallel "$(cores)"
PYTHONPATH=$itk/Wrapping/Generators/Python:$itk/lib "$python" "$root/test/packaging/itk_wrapping.py"
