"""What tells whether a case has changed: its options and the contents of its files, but not their names or dates."""

import hashlib
import json
import re
from pathlib import Path

from varseg._cohort.cases import Flags, is_path

_DATA_FILE = re.compile(rb"^(?:ElementDataFile\s*=|data ?file:)\s*(.*?)\s*$", re.MULTILINE)


def _files_of(path: Path) -> list[Path]:
    """Those that make up one image: a DICOM folder's, or a header and its data."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    name = path.name.lower().removesuffix(".gz")
    if name.endswith((".hdr", ".img")):
        stem = path.name[: len(name) - 3]
        return sorted(file for file in path.parent.iterdir() if file.name.startswith(stem) and file.is_file())
    if name.endswith((".mhd", ".nhdr")) and (named := _DATA_FILE.search(path.read_bytes())):
        data = path.parent / named[1].decode(errors="surrogateescape")
        # A list or a pattern of files is covered by the whole folder.
        return [path, data] if data.is_file() else sorted(file for file in path.parent.iterdir() if file.is_file())
    return [path]


def _contents(path: Path) -> str:
    digest = hashlib.sha256()
    for file in _files_of(path):
        with file.open("rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()


def fingerprint(command: str, flags: Flags, kinds: dict[str, str]) -> str:
    described = {
        flag: [_contents(Path(text)) if is_path(kinds[flag], text) else text for text in texts]
        for flag, texts in flags.items()
    }
    return hashlib.sha256(json.dumps([command, described], sort_keys=True).encode()).hexdigest()
