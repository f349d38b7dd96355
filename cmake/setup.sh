# shellcheck shell=bash
# What the scripts share: installing what is missing, and configuring. The caller sets $root.
: "${root:?}"

# shellcheck disable=SC2034
build_packages=(g++ make cmake libinsighttoolkit5-dev libhwy-dev libcli11-dev nlohmann-json3-dev libfftw3-dev zlib1g-dev
  libtiff-dev libexpat1-dev)

# shellcheck disable=SC2034
view_packages=(libvtk9-dev libgl1-mesa-dri xvfb xauth)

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

# configure PRESET CMAKE_ARGUMENTS...
configure() {
  (cd "$root" && cmake --log-level=WARNING --preset "$@" >/dev/null)
}

# build TARGET...: in build/release.
build() {
  cmake --build "$root/build/release" --parallel "$(cores)" --target "$@"
}
