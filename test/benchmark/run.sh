#!/usr/bin/env bash
# test/benchmark/run.sh METHOD [DATA_FOLDER]: installs a benchmark's peers, then measures them and us.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

name=${1:-}
folder=$root/test/benchmark/${name//-/_}
if [[ ! -f $folder/benchmark.py ]]; then
  echo "usage: $0 segment|study|napari|serve|accuracy|trust-region|normalized-cut|mixture|level-set|scaling|python [DATA_FOLDER]" >&2
  exit 2
fi
shift

need_packages "${build_packages[@]}" mricron-data libmaxflow-dev
requirements=(-r "$root/test/benchmark/requirements.txt")
[[ ! -f $folder/requirements.txt ]] || requirements+=(-r "$folder/requirements.txt")
need_python "benchmark-$name" "${requirements[@]}"
python=$root/build/benchmark-$name/bin/python
[[ $name != napari ]] || need_packages "${screen_packages[@]}"
if [[ $name =~ ^(python|segment|study|napari|serve)$ ]]; then
  need_packages python3-dev pybind11-dev
  configure release -DVARSEG_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python"
  build varseg_package
else
  configure release -DVARSEG_BUILD_BENCHMARKS=ON
  build benchmarks
fi
PYTHONPATH=$root/test/benchmark:$root/test/napari:$root/test/server:$root/build/release/python "$python" -u "$folder/benchmark.py" "$@"
