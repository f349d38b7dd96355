#!/usr/bin/env bash
# examples/demo.sh: builds what it needs, segments a real head from clicks and by each single method, and renders it.
# examples/demo.sh SCAN [X,Y,Z]: the same on your own scan. The point, in LPS mm, lies inside an object to find.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
out=$root/build/demo
scan=${1:-${VARSEG_DEMO_HEAD:-/usr/share/mricron/templates/ch2.nii.gz}}

# segment METHOD NAME OPTIONS...
segment() {
  local options="${*:3}"
  printf '\nvarseg %s %s %s.nii.gz %s\n' "$1" "$(basename "$scan")" "$2" "${options//"$out/"/}"
  "$root/build/release/bin/varseg" "$1" "$scan" "$out/$2.nii.gz" "${@:3}" --preview "$out/$2.png" --report "$out/$2.json"
  pictures+=("$out/$2.png")
}

on_the_head() {
  local clicks=(--seed "9,3,22" --seed "-10,3,22")
  segment segment ventricles "${clicks[@]}" --save-marks "$out/ventricles.marks.json"
  segment segment replayed --marks "$out/ventricles.marks.json"
  cmp "$out/ventricles.nii.gz" "$out/replayed.nii.gz"
  echo "The saved marks gave the same voxels."

  printf '\nThe four single methods, each on the result of the one before:\n'
  segment trust-region brain --seed 0,17,13 --seed-radius 50 --volume-range 1500ml,1900ml
  segment mixture tissues --mask "$out/brain.nii.gz" --bias-degree 2 --corrected "$out/corrected.nii.gz"
  scan=$out/corrected.nii.gz segment normalized-cut regions --mask "$out/brain.nii.gz" "${clicks[@]}" --seed-radius 3 \
    --background-seed 0,15,2 --background-seed 0,38,4 --background-seed 26,3,30 --background-seed -14,-10,12
  segment level-set refined --initial "$out/regions.nii.gz" --initial-label 1
  shown=("$out/brain.nii.gz" "$out/ventricles.nii.gz")
}

on_your_scan() {
  segment mixture classes --classes 3
  segment normalized-cut regions
  shown=("$out/classes.nii.gz")
  if [[ -n ${1:-} ]]; then
    segment segment object --seed "$1" --save-marks "$out/object.marks.json"
    shown=("$out/object.nii.gz")
  fi
}

require_scan() {
  [[ -e $scan ]] || { echo "There is no $scan. Name a scan, or set VARSEG_DEMO_HEAD to MRIcron's ch2.nii.gz." >&2; exit 1; }
}

(($# == 0)) || require_scan
need_packages "${build_packages[@]}" "${view_packages[@]}" mricron-data
require_scan
echo "Building varseg and the viewer"
configure release -DVARSEG_BUILD_EXAMPLES=ON
build varseg View >/dev/null

mkdir -p "$out"
pictures=()
if (($# == 0)); then on_the_head; else on_your_scan "${2:-}"; fi
view=("$root/build/release/examples/View" "$scan" "${shown[@]}")
screen=()
[[ -n ${DISPLAY:-} || $OSTYPE != linux* ]] || screen=(xvfb-run -a)
case $scan in
  *.nii | *.nii.gz | *.nrrd | *.nhdr | *.mha | *.mhd)
    ${screen[@]+"${screen[@]}"} "${view[@]}" --png "$out/result.png"
    pictures+=("$out/result.png")
    printf '\nTo scroll and turn it yourself:\n  %s\n' "${view[*]}"
    ;;
  *) printf '\nThe 3-D view needs NIfTI, NRRD or MetaImage, so there are only previews.\n' ;;
esac
printf '\nPictures:\n'
printf '  %s\n' "${pictures[@]}"
