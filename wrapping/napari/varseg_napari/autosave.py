"""Keeps unsaved work in the user's data folder, where the next window on the same scan finds it after a crash."""

import atexit
import hashlib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from qtpy.QtCore import QLockFile, QStandardPaths

from varseg import Editor
from varseg_napari.source import Source

# Windows that have one scan open at once each need a file of their own.
_SLOTS = 16


def folder() -> Path:
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(data, "varseg", "autosave")


def _name_of(source: Source) -> str:
    """It tells nothing of the patient. Some voxels go into it, since an array has no path and a path may be reused."""
    values = source.values
    sample = values.flat[np.linspace(0, values.size - 1, 100_000, dtype=np.int64)]
    grid = (os.path.realpath(source.path) if source.path else "", values.shape, source.volume.spacing)
    return hashlib.sha256(ascii(grid).encode() + sample.tobytes()).hexdigest()[:20]


class Autosave:
    """A marks file, and beside it what that does not hold: each mark's warning, the model and the second scan."""

    def __init__(self, source: Source) -> None:
        name = _name_of(source)
        slots = [folder() / f"{name}-{slot}.json" for slot in range(_SLOTS)]
        self.path: Path | None = None
        self.found_at = 0.0
        """When the work was done that an earlier window has left; 0 if there is none."""
        try:
            folder().mkdir(0o700, parents=True, exist_ok=True)
        except OSError:
            return
        for path in sorted(slots, key=lambda slot: -_time_of(slot)):
            self._lock = QLockFile(f"{path}.lock")
            self._lock.setStaleLockTime(0)  # Only its owner's death frees a lock.
            if self._lock.tryLock(0):
                self.path, self.found_at = path, _time_of(path)
                atexit.register(self._lock.unlock)  # Else its file would stay behind.
                break

    def is_newer_than(self, path: str) -> bool:
        return self.found_at > _time_of(Path(path)) > 0

    def settings(self) -> dict[str, str]:
        """Those whose files are still there."""
        saved = self._read_beside()
        return {name: saved[name] for name in ("model", "channel") if os.path.exists(saved.get(name, ""))}

    def warnings(self, marks: int) -> list[str]:
        """Empty ones if the crash came between the two files."""
        saved = self._read_beside().get("warnings", [])
        return saved if len(saved) == marks else [""] * marks

    def write(self, editor: Editor, settings: dict[str, object], warnings: list[str]) -> None:
        """The earlier file stays until the new one is whole."""
        if self.path is None:
            raise ValueError(f"Cannot write to {folder()}.")
        editor.save(marks=self.path)
        paths = {name: path for name, path in settings.items() if isinstance(path, str)}
        self._beside.write_text(json.dumps({"format_version": 1, "warnings": warnings, **paths}))

    def clear(self) -> None:
        if self.path is not None:
            self.path.unlink(missing_ok=True)
            self._beside.unlink(missing_ok=True)

    def _read_beside(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._beside.read_bytes()))
        except (OSError, ValueError):
            return {}

    @property
    def _beside(self) -> Path:
        return Path(f"{self.path}.settings")


def _time_of(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
