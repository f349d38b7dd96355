#!/usr/bin/env bash
# examples/pictures/run.sh [NAME...]: redraws the manual's pictures in docs, from MRIcron's head.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${screen_packages[@]}" mricron-data
build_python_package matplotlib
(($# > 0)) || set -- marks methods clicks icon
for name in "$@"; do
  PYTHONPATH=$root/build/release/python:$root/test/napari "$root/build/test/bin/python" \
    "$root/examples/pictures/$name.py" "$root/docs"
done
