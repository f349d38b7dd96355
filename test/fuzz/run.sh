#!/usr/bin/env bash
# test/fuzz/run.sh [SECONDS [PARSER...]]: fuzzes our own parsers under ASan and UBSan, ten minutes each by default.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
seconds=${1:-600}
parsers=("${@:2}")
((${#parsers[@]} > 0)) || parsers=(markups fcsv constraints marks model options headers nifti mgh dicom tiff table)

need_packages "${build_packages[@]}" python3 clang libclang-rt-14-dev
configure release
work=$root/build/fuzz
mkdir -p "$work"
cd "$root"
# One unit compiles fastest. No parser reaches ITK's image readers, so they stay unlinked.
clang++ -std=c++17 -O1 -g1 -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all \
  -Iinclude -Isrc -Iwrapping -Ibuild/release/include -isystem /usr/include/ITK-5.2 -isystem /usr/include/gdcm-3.0 \
  -include cmake/TidyCompiler.h -DVARSEG_VERSION='"0"' -o "$work/fuzz" \
  -no-pie -Wl,--unresolved-symbols=ignore-all -lz -ldeflate -lexpat -l{ITKniftiio,itksys}-5.2 -lgdcm{Common,DSED,MSFF} -x c++ <(
    printf '#include "%s"\n' "$root"/test/fuzz/Fuzz.cxx "$root"/src/grid/{Buffer,Frame,Lattice,Limits,Scalars}.cxx \
      "$root"/src/interactive/network/{Model,Winograd}.cxx "$root"/wrapping/parameters/Values.cxx \
      "$root"/src/io/{ConstraintFile,Formats,ImageWriter,Lettering,Outlines,Placement,PointFile,Preview,isolation/Helper}.cxx \
      "$root"/src/io/{marks/{JsonChecks,MarksFile},Resampling,Roles,Segmentation,Space,TextFile,Volume}.cxx \
      "$root"/src/io/formats/{Bytes,Mgh,Png,nifti/*,dicom/*,tiff/{Layout,Ome,Truncation}}.cxx
  )
for parser in "${parsers[@]}"; do
  if [[ $parser == table ]]; then
    python3 test/fuzz/table.py "$seconds"
    continue
  fi
  mkdir -p "$work/$parser"
  VARSEG_PARSER=$parser "$work/fuzz" -max_total_time="$seconds" -timeout=10 -verbosity=0 -print_final_stats=1 \
    -artifact_prefix="$work/" "$work/$parser" "test/fuzz/seeds/$parser"
done
