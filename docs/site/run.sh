#!/usr/bin/env bash
# docs/site/run.sh: builds the manual and the C++ and Python references into build/site. A broken link is an error.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=cmake/setup.sh
source "$root/cmake/setup.sh"
cd "$root"

need_packages doxygen
build_python_package "mkdocs>=1.6,<2" pdoc
rm -rf build/site-source
mkdir -p build/site-source/reference
cp docs/*.md docs/*.png docs/*.gif docs/site/site.css build/site-source
doxygen docs/site/Doxyfile
PYTHONPATH=build/release/python build/test/bin/pdoc --docformat numpy --no-show-source -o build/site-source/reference/python varseg
build/test/bin/mkdocs build --strict --config-file docs/site/mkdocs.yml
echo "Open $root/build/site/index.html"
