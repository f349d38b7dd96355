#!/usr/bin/env bash
# test/packaging/wheel.sh [VERSION...]: builds wheels that need no ITK into build/wheel, and tests each in a new
# environment outside the checkout. With no version it is for this machine's Python; any other comes from micromamba.
# With the first Python, the window and the server are also installed from this checkout's last commit, by its git URL.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" "${screen_packages[@]}" git xauth python3-dev pybind11-dev mricron-data dicom3tools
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

# test_commands PYTHON ENVIRONMENT URL: the server and then the window, each with only what its extra brings.
test_commands() {
  "$1" -m venv "$2"
  "$2/bin/pip" install --quiet "varseg[serve] @ $3"
  "$2/bin/python" -c "import varseg._server.app, uvicorn"
  "$2/bin/pip" install --quiet nninteractive-client
  "$2/bin/python" "$root/test/packaging/first_prompt.py"
  # By its name, which the installed copy meets, so that a git URL is not built twice.
  "$2/bin/pip" install --quiet "varseg[napari]"
  XDG_CONFIG_HOME=$PWD/$2 XDG_DATA_HOME=$PWD/$2 xvfb-run -a -s "-screen 0 1280x800x24" \
    "$2/bin/python" "$root/test/packaging/first_click.py"
  rm clicked.*
}

# test_wheel PYTHON WHEEL
test_wheel() {
  test_commands "$1" new "file://$2"
  # Nothing of the machine's own ITK may be loaded.
  if ldd new/lib/*/site-packages/varseg/_core*.so | grep -E '=> +/(usr/)?lib.*(ITK|itk|gdcm|hwy)'; then false; fi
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
  if [[ $version == "${1:-own}" ]]; then
    # Older pips refuse a git URL that has no host.
    CMAKE_BUILD_PARALLEL_LEVEL=$(cores) test_commands "$python" from-git "git+file://localhost$root"
  fi
done
