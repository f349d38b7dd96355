# shellcheck shell=bash
# What the scripts share: installing what is missing, and configuring. The caller sets $root.
: "${root:?}"

# shellcheck disable=SC2034
build_packages=(g++ make cmake libinsighttoolkit5-dev libhwy-dev libcli11-dev nlohmann-json3-dev libfftw3-dev zlib1g-dev
  libtiff-dev libexpat1-dev libdeflate-dev)

# shellcheck disable=SC2034
view_packages=(libvtk9-dev libgl1-mesa-dri xvfb xauth)

# What Qt needs to open a window, a display for it, and a hand.
# shellcheck disable=SC2034
screen_packages=(xvfb xdotool libgl1 libegl1 libgl1-mesa-dri libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core
  libxkbcommon-x11-0 libxcb-{cursor0,icccm4,image0,keysyms1,randr0,render-util0,shape0,xinerama0})

# What the tests run or read, whichever ITK they are built on.
# shellcheck disable=SC2034
test_packages=(mricron-data python3-dev python3-torch dicom3tools)

cores() { getconf _NPROCESSORS_ONLN; }

need_packages() {
  if ! grep -qs '^VERSION_CODENAME=bookworm' /etc/os-release; then
    echo "This is not Debian 12. If the build fails, install your system's equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# need_python NAME PIP_ARGUMENTS...: an environment of its own in build/NAME.
need_python() {
  local environment=$root/build/$1
  shift
  need_packages python3 python3-venv
  [[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
  "$environment/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# Outside the checkout, within which CMake refuses a dependency's headers.
conda_home=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/varseg

# need_conda NAME PACKAGE...: an environment from conda-forge in $conda_home/NAME.
need_conda() {
  command -v micromamba >/dev/null || { echo "This needs micromamba. Install it, and run again." >&2 && return 1; }
  [[ -d $conda_home/$1/conda-meta ]] || micromamba create -q -y -p "$conda_home/$1" --override-channels -c conda-forge "${@:2}"
}

# run_tests BUILD_FOLDER [WRAPPER...]: the GoogleTests and then pytest.
run_tests() {
  local pytest=("${@:2}" "$root/build/test/bin/pytest" -q)
  "${@:2}" ctest --test-dir "$1" --parallel "$(cores)" --output-on-failure --no-tests=error
  "${pytest[@]}" -n "$(cores)" --dist loadgroup "$root/test" --ignore "$root/test/napari"
  # In a process of its own, since Qt and its display stay for good.
  "${pytest[@]}" "$root/test/napari"
}

# configure PRESET CMAKE_ARGUMENTS...
configure() {
  (cd "$root" && cmake --log-level=WARNING --preset "$@" >/dev/null)
}

# build_python_package [PIP_ARGUMENTS...]: build/release/python, for the Python of build/test.
build_python_package() {
  need_packages "${build_packages[@]}" python3-dev pybind11-dev
  need_python test -r "$root/test/requirements.txt" "$@"
  configure release -DVARSEG_BUILD_PYTHON=ON -DPython_EXECUTABLE="$root/build/test/bin/python"
  build varseg_package >/dev/null
}

# build TARGET...: in build/release.
build() {
  cmake --build "$root/build/release" --parallel "$(cores)" --target "$@"
}
