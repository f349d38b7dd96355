"""for_macos.py CONDA_PREFIX JOBS: compiles the library and every front end for macOS on ARM, with Zig's Clang.

Nothing is linked. The headers of Linux's ITK and Python stand in, so this tries Clang, libc++ and Darwin's C headers.
"""

import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
WORK = ROOT / "build/macos"
BORROWED = ["CLI", "nlohmann", "pybind11", "libdeflate.h", "zlib.h", "zconf.h", "expat*.h", "x86_64-linux-gnu/tif*.h"]
FLAGS = "-target aarch64-macos -std=c++17 -O0 -g0 -fno-sanitize=undefined -Wall -Wextra -Werror"
QUIET = "-Wno-missing-field-initializers -Wno-nullability-completeness"
DEFINES = ['VARSEG_VERSION="0"', 'VARSEG_HELPER_NAME="varseg-io"', 'VARSEG_MODULE=""', "VARSEG_PREFIXED_TIFF"]


def gather_headers(itk: Path) -> Path:
    """Apart from the rest of this machine's headers."""
    folder = WORK / "include"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for pattern in BORROWED:
        for header in Path("/usr/include").glob(pattern):
            (folder / header.name).symlink_to(header)
    (folder / "x86_64-linux-gnu").symlink_to("/usr/include/x86_64-linux-gnu")
    for library in ("VariationalSegmentation", "VariationalSegmentationIO"):
        (folder / f"{library}Export.h").write_text(f"#define {library}_EXPORT\n")
    methods = sorted((ROOT / "wrapping/parameters/methods").glob("*.cxx"))
    (folder / "MethodList.inc").write_text("".join(f"VARSEG_METHOD({method.stem})\n" for method in methods))
    # Else GDCM asks for Linux's endian.h.
    settings = itk / "gdcmConfigure.h"
    kept = settings.read_text().replace("#define GDCM_HAVE_BYTESWAP_H", "")
    settings.unlink()  # It is a hard link into conda's cache.
    settings.write_text(kept)
    return folder


def units_of(sources: list[Path]) -> list[Path]:
    """A folder at a time, as the build has it. Highway's kernels and the programs stay apart."""
    groups: dict[Path, list[Path]] = {}
    for source in sources:
        is_alone = source.name == "main.cxx" or "foreach_target" in source.read_text()
        groups.setdefault(source if is_alone else source.parent, []).append(source)
    units = []
    for key, members in groups.items():
        units.append(WORK / ("_".join(key.relative_to(ROOT).with_suffix("").parts) + ".cxx"))
        units[-1].write_text("".join(f'#include "{member}"\n' for member in members))
    return units


def main() -> int:
    prefix = Path(sys.argv[1]) / "include"
    itk = next(prefix.glob("ITK-*"))
    theirs = [gather_headers(itk), itk, prefix, prefix / "eigen3", sysconfig.get_path("include")]
    line = [sys.executable, "-m", "ziglang", "c++", *FLAGS.split(), *QUIET.split(), *(f"-D{one}" for one in DEFINES)]
    line += [f"-I{ROOT / own}" for own in ("include", "src", "wrapping")] + [f"-isystem{one}" for one in theirs]
    sources = sorted(source for top in ("src", "wrapping") for source in (ROOT / top).rglob("*.cxx"))
    units = units_of(sources)
    with ThreadPoolExecutor(int(sys.argv[2])) as pool:
        runs = pool.map(lambda unit: subprocess.run([*line, "-c", unit, "-o", unit.with_suffix(".o")]), units)
        compiled = sum(run.returncode == 0 for run in runs)
    print(f"{compiled} of {len(units)} units compile, which hold {len(sources)} sources")
    return int(compiled < len(units))


if __name__ == "__main__":
    sys.exit(main())
