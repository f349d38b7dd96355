#!/usr/bin/env bash
# Runs the modules through Slicer's own code from PyPI, which is about 1 GB with its VTK.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" libgl1 libxt6
# The version is fixed because the test calls C++ symbols by name.
need_python slicer slicer-core==5.13.31053.0 ctk-cli pytest
configure release
build slicer_modules
"$root/build/slicer/bin/pytest" -q --noconftest "$root/test/slicer/with_slicer_core.py" "$@"
