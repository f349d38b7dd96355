#!/usr/bin/env bash
# Builds the command, then finds the ventricles of a real head from two clicks and a plausible volume.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" mricron-data
head=${VARSEG_DEMO_HEAD:-/usr/share/mricron/templates/ch2.nii.gz}
if [[ ! -f $head ]]; then
  echo "The demo needs MRIcron's ch2.nii.gz. Set VARSEG_DEMO_HEAD to its path." >&2
  exit 1
fi
echo "Building varseg"
configure release
cmake --build "$root/build/release" --parallel "$(cores)" --target varseg

mkdir -p "$root/build/demo"
segment() {
  local name=$root/build/demo/$1
  echo
  echo "varseg trust-region ch2.nii.gz $1.nii.gz ${*:2}"
  "$root/build/release/bin/varseg" trust-region "$head" "$name.nii.gz" "${@:2}" --preview "$name.png" --report "$name.json"
}
segment ventricles --seed 9,3,22 --seed -10,3,22 --seed-radius 3 --volume-range 12ml,16ml
segment brain --seed 0,17,13 --seed-radius 50 --volume-range 1500ml,1900ml
echo
echo "Pictures:" "$root"/build/demo/*.png
