#!/usr/bin/env bash
# test/packaging/platforms.sh [windows|macos|arm]...: tries the other platforms from Debian 12 on x86-64, all by default.
# It installs what it needs, and keeps ITK's cross builds for the next run.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
# shellcheck source=test/packaging/platforms/dependencies.sh
source "$root/test/packaging/platforms/dependencies.sh"
counts=()

# cross_project PLATFORM CMAKE_ARGUMENTS...: optimised, in build/PLATFORM. Debian has no RapidCheck for these platforms.
cross_project() {
  cross_configure "$1" "$root" "$root/build/$1" -DBUILD_TESTING=ON -DVARSEG_PROPERTY_TESTS=OFF \
    -DVARSEG_BUILD_SLICER_MODULES=OFF -DFETCHCONTENT_SOURCE_DIR_HIGHWAY="$store/sources/highway" "${@:2}"
}

# run_googletests EMULATOR FILTER PROGRAM...: leaves their number in $passed.
run_googletests() {
  local program
  passed=0
  for program in "${@:3}"; do
    "$1" "$program" --gtest_brief=1 --gtest_filter="$2" </dev/null | tee "$program.log"
    passed=$((passed + $(sed -n 's/^\[  PASSED  \] \([0-9]*\).*/\1/p' "$program.log")))
  done
}

windows() {
  need_packages g++-mingw-w64-x86-64-posix wine wine64 libtiff-dev procps
  need_python test -r "$root/test/requirements.txt"
  start_wine
  windows_dependencies
  # Two libraries that are headers only; and libtiff's, which ITK does not install with its copy.
  ln -sfn /usr/include/{CLI,nlohmann,x86_64-linux-gnu/tiff*.h} "$store/windows/include/"
  cross_project windows -DCLI11_DIR="$toolchains" -Dnlohmann_json_DIR="$toolchains"
  cmake --build "$root/build/windows" --parallel "$(cores)"
  run_googletests wine '*' "$root"/build/windows/bin/test_*.exe
  VARSEG_WINDOWS=$root/build/windows "$root/build/test/bin/pytest" -q "$toolchains/under_wine.py" | tee "$root/build/windows/pytest.log"
  counts+=("Windows, under Wine: $passed GoogleTests passed; of the command's cases, $(tail -n 1 "$root/build/windows/pytest.log")")
}

macos() {
  need_packages "${build_packages[@]}" python3-dev pybind11-dev
  need_python zig ziglang
  need_conda headers --no-deps libitk-devel=5.4 libhwy eigen
  counts+=("macOS on ARM: $("$root/build/zig/bin/python" "$toolchains/for_macos.py" "$conda_home/headers" "$(cores)")")
}

arm() {
  need_packages g++-aarch64-linux-gnu qemu-user
  arm_dependencies
  cross_project arm -DVARSEG_BUILD_COMMAND=OFF
  cmake --build "$root/build/arm" --parallel "$(cores)" --target test_grid test_interactive
  # Each method's vector code against its plain code, and the network against a plain convolution.
  run_googletests qemu-aarch64 'Targets*:Model.Computes*' "$root"/build/arm/bin/test_{grid,interactive}
  counts+=("ARM Linux, under qemu: $passed GoogleTests passed")
}

need_packages g++ make cmake ninja-build dpkg-dev googletest libcli11-dev nlohmann-json3-dev
(($# > 0)) || set -- windows macos arm
for platform in "$@"; do
  case $platform in
    windows | macos | arm) "$platform" ;;
    *) echo "usage: $0 [windows|macos|arm]..." >&2 && exit 2 ;;
  esac
done
printf '%s\n' "${counts[@]}"
