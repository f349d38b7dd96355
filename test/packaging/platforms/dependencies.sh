# shellcheck shell=bash
# The libraries for another platform, built once from Debian's sources into $store/PLATFORM. The caller sets $root.
: "${root:?}" "${conda_home:?}"
store=$conda_home/platforms
toolchains=$root/test/packaging/platforms

# need_source PACKAGE: unpacks it into $store/sources/PACKAGE. The machine's own package lists stay as they are.
need_source() {
  local apt=$store/apt
  [[ -d $store/sources/$1 ]] && return
  mkdir -p "$apt"/{lists/partial,parts} "$store/sources"
  sed -n 's/^deb /deb-src /p' /etc/apt/sources.list >"$apt/sources.list" 2>/dev/null || true
  sed 's/^Types:.*/Types: deb-src/' /etc/apt/sources.list.d/debian.sources >"$apt/parts/debian.sources" 2>/dev/null || true
  local own=(-qq -o "Dir::Etc::SourceList=$apt/sources.list" -o "Dir::Etc::SourceParts=$apt/parts"
    -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt")
  apt-get "${own[@]}" update
  (cd "$store/sources" && apt-get "${own[@]}" source --download-only "$1" && rm -rf unpacking &&
    dpkg-source --no-copy -x "$1"_*.dsc unpacking >/dev/null && mv unpacking "$1" && rm "$1"_*)
}

# cross_configure PLATFORM SOURCE BUILD CMAKE_ARGUMENTS...
cross_configure() {
  cmake -G Ninja -Wno-dev --log-level=WARNING -S "$2" -B "$3" --toolchain "$toolchains/$1.cmake" -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_STANDARD=17 -DCMAKE_INSTALL_PREFIX="$store/$1" -DCMAKE_FIND_ROOT_PATH="$store/$1" "${@:4}" >/dev/null
}

# need_library PLATFORM NAME SOURCE CMAKE_ARGUMENTS...: unoptimised, since only our own code is on trial.
need_library() {
  local work=$store/building/$1-$2
  [[ -e $store/$1/$2.done ]] && return
  echo "Building $2 for $1"
  cross_configure "$1" "$3" "$work" -DCMAKE_{C,CXX}_FLAGS_RELEASE="-O0 -DNDEBUG -w" "${@:4}"
  cmake --build "$work" --parallel "$(cores)" --target install >"$work/log" || { tail -n 40 "$work/log" >&2 && false; }
  touch "$store/$1/$2.done"
  rm -rf "$work"
}

# need_itk PLATFORM MODULE...
need_itk() {
  local modules=("${@:2}") source=$store/sources/insighttoolkit5
  modules=("${modules[@]/%/=ON}")
  need_source insighttoolkit5
  # ITK configures its Eigen as a project apart, and does not pass the toolchain on.
  # shellcheck disable=SC2016
  grep -q TOOLCHAIN "$source/CMake/itkExternal_Eigen3.cmake" ||
    sed -i 's/^.*-DCMAKE_C_COMPILER[:=].*/"-DCMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE}"\n&/' "$source/CMake/itkExternal_Eigen3.cmake"
  need_library "$1" itk "$source" -D{BUILD_TESTING,BUILD_EXAMPLES,ITK_BUILD_DEFAULT_MODULES,ITKGroup_Core}=OFF \
    -DITK_SKIP_PATH_LENGTH_CHECKS=ON -DCMAKE_PROJECT_ITK_INCLUDE="$toolchains/PrecompileItk.cmake" "${modules[@]/#/-DModule_}"
}

# need_deflate PLATFORM
need_deflate() {
  [[ -e $store/$1/include/libdeflate.h ]] && return
  need_source libdeflate
  make -s -C "$store/sources/libdeflate" CC=x86_64-w64-mingw32-gcc-posix AR=x86_64-w64-mingw32-ar libdeflatestatic.lib
  install -D "$store/sources/libdeflate/libdeflatestatic.lib" "$store/$1/lib/libdeflate.a"
  install -D "$store/sources/libdeflate/libdeflate.h" "$store/$1/include/libdeflate.h"
}

# Wine's services must start apart from CMake, which would else wait for ever on the pipes that they inherit.
start_wine() {
  export WINEPREFIX=$store/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= LC_ALL=C.UTF-8
  mkdir -p "$WINEPREFIX"
  trap 'wineserver -k' EXIT
  wineserver -p </dev/null &>/dev/null || true
  wineboot </dev/null &>/dev/null
}

windows_dependencies() {
  need_itk windows ITK{Common,ImageGrid,AntiAlias,Expat,GDCM,IOJPEG,IOMeta,IONRRD,IOPNG,NIFTI,NrrdIO,TIFF,ZLIB}
  need_library windows googletest /usr/src/googletest
  need_deflate windows
  need_source highway
}

arm_dependencies() {
  need_itk arm ITK{Common,ImageGrid}
  need_library arm googletest /usr/src/googletest
  need_source highway
}
