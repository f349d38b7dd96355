#!/usr/bin/env bash
# test/fuzz/run.sh [SECONDS [PARSER...]]: fuzzes our own parsers under ASan and UBSan, ten minutes each by default.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
seconds=${1:-600}
parsers=("${@:2}")
((${#parsers[@]} > 0)) || parsers=(markups fcsv constraints options headers)

need_packages "${build_packages[@]}" clang libclang-rt-14-dev
configure release
work=$root/build/fuzz
mkdir -p "$work"
cd "$root"
clang++ -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -Iinclude -Isrc -Iwrapping -Ibuild/release/include -isystem /usr/include/ITK-5.2 -include cmake/TidyCompiler.h \
  -o "$work/fuzz" \
  test/fuzz/Fuzz.cxx src/grid/{Frame,Scalars}.cxx wrapping/parameters/Values.cxx \
  wrapping/io/{ConstraintFile,PointFile,Preview,Segmentation,TextFile,Truncation,Volume}.cxx -lz
for parser in "${parsers[@]}"; do
  mkdir -p "$work/$parser"
  VARSEG_PARSER=$parser "$work/fuzz" -max_total_time="$seconds" -timeout=10 -verbosity=0 -print_final_stats=1 \
    -artifact_prefix="$work/" "$work/$parser" "test/fuzz/seeds/$parser"
done
