#!/usr/bin/env bash
# examples/papers/run.sh: redraws the four papers' main figures and tables with --paper, into build/papers/index.html.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

build_python_package scikit-image
mkdir -p "$root/build/papers"
PYTHONPATH=$root/build/release/python:$root/test/benchmark "$root/build/test/bin/python" \
  "$root/examples/papers/redraw.py" "$root/build/papers"
echo "Open $root/build/papers/index.html"
