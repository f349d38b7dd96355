#!/usr/bin/env bash
# Builds and runs every test, after installing what is missing. Arguments go to CMake.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" "${view_packages[@]}" libgtest-dev libgmock-dev librapidcheck-dev mricron-data \
  python3-dev pybind11-dev python3-torch xdotool dicom3tools
need_python test -r "$root/test/requirements.txt"
configure release -DBUILD_TESTING=ON -DVARSEG_BUILD_EXAMPLES=ON -DVARSEG_BUILD_PYTHON=ON -DVARSEG_BUILD_FITTING=ON \
  -DPython_EXECUTABLE="$root/build/test/bin/python" "$@"
build all
ctest --test-dir "$root/build/release" --parallel "$(cores)" --output-on-failure --no-tests=error
"$root/build/test/bin/pytest" -q -n "$(cores)" --dist loadgroup "$root/test"
