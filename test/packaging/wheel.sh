#!/usr/bin/env bash
# test/packaging/wheel.sh [VERSION...]: builds wheels that need no ITK into build/wheel, and tests each in a new
# environment outside the checkout. With no version it is for this machine's Python; any other comes from micromamba.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" "${screen_packages[@]}" xauth python3-dev pybind11-dev mricron-data dicom3tools
need_python packaging auditwheel patchelf wheel
PATH=$root/build/packaging/bin:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# make_wheel PYTHON: leaves it in $work. One build folder serves all, so only the bindings are compiled again.
make_wheel() {
  "$1" -m venv "$work/building"
  CMAKE_BUILD_PARALLEL_LEVEL=$(cores) "$work/building/bin/pip" wheel --quiet --no-deps --wheel-dir "$work/bare" \
    --config-settings build-dir="$root/build/wheel-build" "$root"
  auditwheel repair --strip --wheel-dir "$work/repaired" "$work"/bare/*.whl 2>"$work/log" || { cat "$work/log" >&2 && false; }
  wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl
  python "$root/test/packaging/add_licences.py" "$work"/unpacked/*
  wheel pack --dest-dir "$work" "$work"/unpacked/*
}

# test_wheel PYTHON WHEEL
test_wheel() {
  "$1" -m venv new
  new/bin/pip install --quiet "${2}[napari]"
  # Nothing of the machine's own ITK may be loaded.
  if ldd new/lib/*/site-packages/varseg/_core*.so | grep -E '=> +/(usr/)?lib.*(ITK|itk|gdcm|hwy)'; then false; fi
  XDG_CONFIG_HOME=$PWD xvfb-run -a -s "-screen 0 1280x800x24" new/bin/python "$root/test/packaging/first_click.py"
  new/bin/pip install --quiet "${2}[batch]" -r "$root/test/requirements.txt"
  new/bin/varseg-batch --version
  new/bin/pytest -q -n "$(cores)" --dist loadgroup "$root/test/python"
}

# The tests compare it with the command.
configure release
build varseg
mkdir -p "$root/build/wheel"
for version in "${@:-own}"; do
  python=$conda_home/python$version/bin/python
  if [[ $version == own ]]; then python=$(command -v python); else need_conda "python$version" "python=$version"; fi
  work=$scratch/$version
  mkdir "$work"
  cd "$work"
  make_wheel "$python"
  test_wheel "$python" "$(echo "$work"/*.whl)"
  cp "$work"/*.whl "$root/build/wheel"
done
