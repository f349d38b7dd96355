#!/usr/bin/env bash
# Against conda-forge's ITK 5.4, which is also Slicer's line: runs the whole suite, then builds and tests the conda
# package into build/conda-packages. It needs micromamba. Name "suite" or "package" to do only that.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

suite() {
  need_packages "${test_packages[@]}" "${screen_packages[@]}" xauth
  need_python test -r "$root/test/requirements.txt"
  need_conda itk54 c-compiler cxx-compiler cmake make "libitk-devel=5.4" eigen expat fftw libhwy libjpeg-turbo libpng \
    libtiff libdeflate zlib cli11 nlohmann_json pybind11 gtest gmock rapidcheck vtk libgl-devel
  local in_conda=(micromamba run -p "$conda_home/itk54")
  export VARSEG_BUILD=$root/build/conda CMAKE_PREFIX_PATH=$conda_home/itk54
  "${in_conda[@]}" cmake -S "$root" -B "$VARSEG_BUILD" --log-level=WARNING -DBUILD_TESTING=ON \
    -DVARSEG_BUILD_EXAMPLES=ON -DVARSEG_BUILD_PYTHON=ON \
    -DPython_EXECUTABLE="$root/build/test/bin/python"
  "${in_conda[@]}" cmake --build "$VARSEG_BUILD" --parallel "$(cores)"
  # The tests' Python is the machine's, and may load the machine's older C++ library first.
  run_tests "$VARSEG_BUILD" "${in_conda[@]}" env LD_PRELOAD="$conda_home/itk54/lib/libstdc++.so.6"
}

package() {
  need_conda rattler rattler-build
  CMAKE_BUILD_PARALLEL_LEVEL=$(cores) "$conda_home/rattler/bin/rattler-build" build --channel conda-forge \
    --recipe "$root/wrapping/conda" --output-dir "$root/build/conda-packages"
}

case ${1:-} in
  suite | package) "$1" ;;
  '')
    suite
    package
    ;;
  *) echo "usage: $0 [suite|package]" >&2 && exit 2 ;;
esac
