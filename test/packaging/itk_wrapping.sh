#!/usr/bin/env bash
# test/packaging/itk_wrapping.sh [ITK_BUILD_FOLDER [CMAKE_ARGUMENTS...]]
# Builds the module into an ITK build with Python wrapping, and runs the filters and the editor through `import itk`.
# With no folder it makes a small one from Debian's sources, and keeps it for the next run.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
# shellcheck source=test/packaging/platforms/dependencies.sh
source "$root/test/packaging/platforms/dependencies.sh"

# small_wrapped_itk FOLDER: ITKCommon alone, unoptimised, for float pictures. Its wrapping needs ITKMesh's headers.
small_wrapped_itk() {
  need_packages g++ cmake ninja-build dpkg-dev python3-dev swig castxml
  need_python wrapping "numpy<1.24" # ITK 5.2 uses names that later ones dropped.
  need_source insighttoolkit5
  cmake -G Ninja -Wno-dev --log-level=WARNING -S "$store/sources/insighttoolkit5" -B "$1" -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_{C,CXX}_FLAGS_RELEASE="-O0 -DNDEBUG -w" -DPython3_EXECUTABLE="$root/build/wrapping/bin/python" \
    -D{BUILD_TESTING,BUILD_EXAMPLES,ITK_BUILD_DEFAULT_MODULES,ITKGroup_Core}=OFF -DITK_WRAP_IMAGE_DIMS=2 \
    -DITK_WRAP_{signed_short,unsigned_short,double,rgb_unsigned_char,rgba_unsigned_char,complex_float}=OFF \
    -D{Module_ITKMesh,ITK_WRAP_PYTHON,ITK_USE_SYSTEM_SWIG,ITK_USE_SYSTEM_CASTXML,ITK_SKIP_PATH_LENGTH_CHECKS}=ON >/dev/null
  cmake --build "$1" --parallel "$(cores)" --target ITKCommonPython ITKPyBasePython copy_python_files >"$1/log" ||
    { tail -n 40 "$1/log" >&2 && false; }
}

if (($# == 0)); then
  small_wrapped_itk "$store/wrapped"
  set -- "$store/wrapped" -DCMAKE_CXX_FLAGS_RELEASE="-O0 -DNDEBUG" -DBUILD_TESTING=OFF
fi
if ! grep -qsiE '^ITK_WRAP_PYTHON:\w+=(ON|1|TRUE)' "${1:-}/CMakeCache.txt"; then
  echo "usage: $0 [ITK_BUILD_FOLDER [CMAKE_ARGUMENTS...]], where that ITK has ITK_WRAP_PYTHON on" >&2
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
