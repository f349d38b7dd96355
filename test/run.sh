#!/usr/bin/env bash
# Builds and runs every test, after installing what is missing.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"

need_packages "${build_packages[@]}" libgtest-dev libgmock-dev librapidcheck-dev mricron-data
need_python test -r "$root/test/requirements.txt"
configure release -DBUILD_TESTING=ON "$@"
cmake --build "$root/build/release" --parallel "$(cores)"
ctest --test-dir "$root/build/release" --parallel "$(cores)" --output-on-failure --no-tests=error
"$root/build/test/bin/pytest" -q -n "$(cores)" "$root/test/command"
