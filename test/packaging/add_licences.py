"""add_licences.py FOLDER: adds to an unpacked, repaired wheel the licence texts of all that it bundles, from Debian."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

# Their code is compiled into the extension module.
HEADER_ONLY = ("libinsighttoolkit5-dev", "libeigen3-dev", "nlohmann-json3-dev", "libcli11-dev", "pybind11-dev")
COPYLEFT = re.compile("fftw|jbig|readline")
COMMON = Path("/usr/share/common-licenses")


def package_of(library: Path) -> str:
    """auditwheel puts a hash into each library's name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name, count=1)
    owners = subprocess.run(["dpkg", "--search", f"*/{name}"], capture_output=True, text=True).stdout
    if not owners:
        sys.exit(f"No Debian package has {name}, so its licence is unknown.")
    return owners.split(":")[0]


def main() -> None:
    wheel = Path(sys.argv[1])
    libraries = sorted(wheel.glob("*.libs/*"))
    if not libraries:
        sys.exit("The wheel bundles nothing. Repair it first.")
    owners = {library.name: package_of(library) for library in libraries}
    for name in filter(COPYLEFT.search, owners):
        sys.exit(f"The wheel holds {name}, which is under the GPL.")
    (folder,) = (info / "licenses/bundled" for info in wheel.glob("*.dist-info"))
    folder.mkdir(parents=True)
    for package in {*owners.values(), *HEADER_ONLY}:
        text = Path("/usr/share/doc", package, "copyright").read_text()
        (folder / f"{package}.txt").write_text(text)
        # Debian names the usual licences, and keeps their texts apart.
        for common in COMMON.iterdir():
            if re.search(rf"common-licenses/{re.escape(common.name)}(?![-\w])", text):
                shutil.copy(common, folder / f"{common.name}.txt")
    lines = [f"{name}: {package}.txt" for name, package in owners.items()]
    lines += [f"compiled in: {package}.txt" for package in HEADER_ONLY]
    (folder / "INDEX.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
