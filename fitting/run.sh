#!/usr/bin/env bash
# Fits both networks on phantoms, and replaces the weights in src/interactive/weights. It takes over an hour of one core.
# Debian's PyTorch serves; VARSEG_FIT_PYTHON names a Python with a newer and faster one.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}"
[[ -n ${VARSEG_FIT_PYTHON:-} ]] || need_packages python3-torch
configure release -DVARSEG_BUILD_FITTING=ON
build varseg_bridge
export VARSEG_BRIDGE=$root/build/release/lib/libvarseg_bridge.so OMP_NUM_THREADS=1
# Else each large array is mapped afresh, and its pages faulted in.
export MALLOC_TRIM_THRESHOLD_=4000000000 MALLOC_MMAP_THRESHOLD_=4000000000

# fit AXES STEPS. The weights are replaced only when the fit is done.
fit() {
  "${VARSEG_FIT_PYTHON:-/usr/bin/python3}" "$root/fitting/fit.py" "$1" "$2" "$root/build/$1d.bin" --seed 0
  cp "$root/build/$1d.bin" "$root/src/interactive/weights/"
}
fit 3 13500
fit 2 3000
