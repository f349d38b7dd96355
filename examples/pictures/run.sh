#!/usr/bin/env bash
# examples/pictures/run.sh [NAME...]: redraws the manual's pictures in docs, from MRIcron's head.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" "${screen_packages[@]}" python3-dev pybind11-dev mricron-data
need_python test -r "$root/test/requirements.txt"
configure release -DVARSEG_BUILD_PYTHON=ON -DPython_EXECUTABLE="$root/build/test/bin/python"
build varseg_package
(($# > 0)) || set -- marks clicks
for name in "$@"; do
  PYTHONPATH=$root/build/release/python:$root/test/napari "$root/build/test/bin/python" \
    "$root/examples/pictures/$name.py" "$root/docs"
done
