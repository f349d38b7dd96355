# As an ITK module, on Linux, Windows and macOS.
name: ITK module

on: [push, pull_request]

env:
  ITK_PACKAGE_VERSION: v5.4.4
  ITKPYTHONPACKAGE_TAG: v5.4.4
  ITKPYTHONPACKAGE_ORG: InsightSoftwareConsortium

jobs:
  build-and-test:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.4

  # ITK's own workflow for this builds the top pyproject.toml, which is varseg's. So its scripts are run here, on another.
  itk-wheels:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-2022, macos-14]
        minor: ["10", "11"]
    runs-on: ${{ matrix.system }}
    env:
      MINOR: ${{ matrix.minor }}
      SCRIPTS: https://raw.githubusercontent.com/InsightSoftwareConsortium/ITKPythonPackage/v5.4.4/scripts
    steps:
      - uses: actions/checkout@v4
      - run: cp wrapping/itk/pyproject.toml pyproject.toml
      - if: runner.os == 'Linux'
        run: |
          curl --fail --location --output build.sh "$SCRIPTS/dockcross-manylinux-download-cache-and-build-module-wheels.sh"
          MANYLINUX_VERSION=_2_28 TARGET_ARCH=x64 bash build.sh "cp3$MINOR"
      - if: runner.os == 'macOS'
        run: |
          curl --fail --location --output build.sh "$SCRIPTS/macpython-download-cache-and-build-module-wheels.sh"
          bash build.sh "3.$MINOR"
      - if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
      - if: runner.os == 'Windows'
        shell: pwsh
        run: |
          # ITK's paths are long, so the build needs a short folder.
          Copy-Item -Recurse . C:/m
          Set-Location C:/m
          Invoke-WebRequest "$env:SCRIPTS/windows-download-cache-and-build-module-wheels.ps1" -OutFile build.ps1
          ./build.ps1 $env:MINOR
          Copy-Item -Recurse dist $env:GITHUB_WORKSPACE
      - uses: actions/upload-artifact@v4
        with:
          name: itk-wheel-${{ matrix.system }}-3.${{ matrix.minor }}
          path: dist/*.whl
          if-no-files-found: error
