#!/usr/bin/env bash
# Builds and runs every test, after installing what is missing. Arguments go to CMake.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" "${view_packages[@]}" "${screen_packages[@]}" "${test_packages[@]}" \
  libgtest-dev libgmock-dev librapidcheck-dev pybind11-dev
need_python test -r "$root/test/requirements.txt"
configure release -DBUILD_TESTING=ON -DVARSEG_BUILD_EXAMPLES=ON -DVARSEG_BUILD_PYTHON=ON \
  -DPython_EXECUTABLE="$root/build/test/bin/python" "$@"
build all
run_tests "$root/build/release"
"$root/test/slicer/with_slicer_core.sh"
