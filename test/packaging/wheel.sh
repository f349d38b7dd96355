#!/usr/bin/env bash
# Builds a wheel that needs no ITK into build/wheel, then tests it in a new environment outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" python3-dev mricron-data
need_python packaging auditwheel patchelf
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
PATH=$root/build/packaging/bin:$PATH
pip wheel --quiet --no-deps --wheel-dir "$scratch" "$root"
auditwheel repair --strip --wheel-dir "$scratch/repaired" "$scratch"/*.whl
wheel=$(echo "$scratch"/repaired/*.whl)
if python -m zipfile --list "$wheel" | grep -i fftw; then
  echo "The wheel holds FFTW, which is under the GPL." >&2
  exit 1
fi
mkdir -p "$root/build/wheel"
cp "$wheel" "$root/build/wheel"

# The tests compare it with the command.
configure release
build varseg
python -m venv "$scratch/new"
cd "$scratch"
new/bin/pip install --quiet "${wheel}[batch]" -r "$root/test/requirements.txt"
new/bin/varseg-batch --version
new/bin/varseg trust-region /usr/share/mricron/templates/ch2.nii.gz ventricles.nii.gz \
  --seed 9,3,22 --seed -10,3,22 --seed-radius 3 --volume-range 12ml,16ml
new/bin/pytest -q -n "$(cores)" --dist loadgroup "$root/test/python"
