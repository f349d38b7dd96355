# For rattler-build, against conda-forge. test/packaging/conda.sh builds and tests it.
package:
  name: varseg
  version: 0.1.0

source:
  path: ../..

build:
  script: ${{ PYTHON }} -m pip install . --no-deps --no-build-isolation -v
  python:
    entry_points:
      - varseg = varseg.__main__:main
      - varseg-batch = varseg._cohort.__main__:main
      - varseg-serve = varseg._server.__main__:main
      - varseg-view = varseg_napari.__main__:main

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake >=3.21
    - ninja
  host:
    - python >=3.10
    - pip
    - scikit-build-core >=0.11
    - pybind11
    - libitk-devel 5.4.*
    - eigen
    - expat
    - libdeflate
    - libhwy
    - libjpeg-turbo
    - libpng
    - libtiff
    - zlib
    - cli11
    - nlohmann_json
  run:
    - python
    - numpy >=1.23
    - ${{ pin_compatible('libitk', upper_bound='x.x') }}
  run_constraints:
    - napari >=0.7
    - distributed >=2024.1

tests:
  - python:
      imports: [varseg, varseg_napari]
  - script:
      - varseg --version
      - varseg-serve --version
      - varseg-view --version
      - >-
        python -c "import numpy, varseg;
        disc = numpy.hypot(*numpy.indices((64, 64)) - 30) < 12;
        assert (varseg.segment(disc * 1.0, seed=(30, 30)).labels == disc).mean() > 0.98"

about:
  summary: Segment a scan from a few clicks, with no training set of your own and no GPU
  license: Apache-2.0
  license_file: LICENSE
