# The varseg package, which carries its own ITK.
name: varseg wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, ubuntu-22.04-arm, windows-2022, macos-14]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: pypa/cibuildwheel@v2.23.3
        env:
          CIBW_ARCHS: auto64
          CIBW_SKIP: "pp* *musllinux*"
          CIBW_MANYLINUX_X86_64_IMAGE: manylinux_2_28
          CIBW_MANYLINUX_AARCH64_IMAGE: manylinux_2_28
          CIBW_ENVIRONMENT: CMAKE_PREFIX_PATH=/tmp/prefix MACOSX_DEPLOYMENT_TARGET=11.0
          CIBW_ENVIRONMENT_WINDOWS: CMAKE_PREFIX_PATH=C:/prefix
          CIBW_BEFORE_ALL: cmake -DPREFIX=/tmp/prefix -P cmake/WheelDependencies.cmake
          CIBW_BEFORE_ALL_WINDOWS: cmake -DPREFIX=C:/prefix -P cmake/WheelDependencies.cmake
          CIBW_TEST_REQUIRES: pytest SimpleITK nibabel pydicom
          CIBW_TEST_COMMAND: pytest -q {project}/test/python/test_files.py
      - uses: actions/upload-artifact@v4
        with:
          name: varseg-${{ matrix.system }}
          path: wheelhouse/*.whl
          if-no-files-found: error
