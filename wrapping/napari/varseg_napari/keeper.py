"""One image's editor and what is known about its marks. Only the worker's thread touches it."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from varseg import Editor, Mark, _core
from varseg._editor import Region
from varseg._result import write
from varseg_napari.autosave import Autosave
from varseg_napari.orientation import Array
from varseg_napari.reader import stem_of
from varseg_napari.source import Source


class _QuietEditor(Editor):
    """Python's warnings would repeat what the panel shows."""

    said: tuple[str, ...] = ()

    def _warn(self, said: list[bytes], stacklevel: int) -> None:
        self.said += tuple(text.decode(errors="replace") for text in said)


@dataclass(frozen=True)
class Note:
    """What the editor does not keep about a mark: its warnings, and where it was drawn."""

    warning: str = ""
    places: Array | None = None


@dataclass
class State:
    """What the window knows of the editor."""

    marks: list[Mark] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    """One for each mark."""
    volumes: dict[int, float] = field(default_factory=dict)
    frame_volumes: dict[int, list[float]] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    colours: dict[int, tuple[int, ...]] = field(default_factory=dict)
    locked: dict[int, list[Region]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    next_click: list[float] | None = None
    is_saved: bool = True

    def warnings(self) -> dict[int, str]:
        """Those of each object's last mark, which stand until that object is marked again."""
        return {mark.label: note.warning for mark, note in zip(self.marks, self.notes, strict=True)}


@dataclass(frozen=True)
class Reply:
    """What a job may return. Anything else counts as a change with nothing to say."""

    text: str = ""
    is_change: bool = True
    select: int | None = None
    repaints_all: bool = False


@dataclass
class Answer:
    state: State
    patches: list[tuple[Region, Array]]
    reply: Reply
    kind: str
    text: str


def marks_path_for(labels: str) -> str:
    return str(Path(labels).with_name(stem_of(labels) + ".marks.json"))


def _keys_of(marks: list[Mark]) -> list[tuple[str, int]]:
    """A mark keeps its key while others come and go."""
    seen: Counter[str] = Counter()
    keys = []
    for text in map(repr, marks):
        keys.append((text, seen[text]))
        seen[text] += 1
    return keys


class Keeper:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.autosave = Autosave(source)
        self._editor: _QuietEditor | None = None
        self._settings: dict[str, Any] = {}
        self._notes: dict[tuple[str, int], Note] = {}
        self._is_saved = self._is_autosaved = True
        self._choice = 0

    @property
    def editor(self) -> _QuietEditor:
        self._editor = self._editor or self._open(None, self._settings)
        return self._editor

    def run(
        self, job: Callable[[Editor], object], repaint: Region | None = None, places: Array | None = None
    ) -> Answer:
        count = len(self.editor.marks)
        try:
            returned = job(self.editor)
            reply = returned if isinstance(returned, Reply) else Reply()
            doubts = " ".join(dict.fromkeys(self.editor.said))
            kind, text = ("warning", f"{reply.text} {doubts}".strip()) if doubts else ("note", reply.text)
        except ValueError as error:
            reply, doubts, kind, text = Reply(is_change=False), "", "error", str(error)
        editor, marks = self.editor, self.editor.marks
        editor.said = ()
        if reply.is_change:
            self._is_saved = self._is_autosaved = False
        if len(marks) != count:
            self._choice = 0
        if places is not None and len(marks) > count:
            self._notes[_keys_of(marks)[-1]] = Note(doubts, places)
        whole = (slice(None),) * len(self._source.orientation.shape)
        regions = [whole] if reply.repaints_all else [editor.changed, *filter(None, [repaint])]
        return Answer(self._state(marks), [(region, editor.labels(region)) for region in regions], reply, kind, text)

    def write_autosave(self) -> None:
        if not self._is_autosaved:
            self._is_autosaved = True
            if marks := self.editor.marks:
                self.autosave.write(self.editor, self._settings, [note.warning for note in self._notes_of(marks)])
            else:
                self.autosave.clear()

    def next_alternative(self) -> Reply:
        """After the last comes the first again."""
        count = len(self.editor.alternatives)
        if count < 2:
            return Reply("The last mark has no other answer.", is_change=False)
        self.editor.choose((self._choice + 1) % count)
        self._choice = (self._choice + 1) % count
        key = _keys_of(self.editor.marks)[-1]
        self._notes[key] = Note(" ".join(dict.fromkeys(self.editor.said)), self._notes.get(key, Note()).places)
        return Reply(f"Answer {self._choice + 1} of {count}.")

    def save(self, path: str) -> Reply:
        """The labels, and beside them the marks with their voxels."""
        marks = marks_path_for(path)
        said = write(self.editor._session.outcome(), _core.Destinations(os.fsencode(path), marks=os.fsencode(marks)))
        self._is_saved = True
        return Reply(" ".join([f"Saved {Path(path).name} and {Path(marks).name}.", *said]), is_change=False)

    def reopen(self, marks: str) -> Reply:
        self._editor, self._notes = self._open(marks, self._settings), {}
        self._is_saved, self._is_autosaved = True, False
        return Reply(f"Opened {Path(marks).name}.", is_change=False, select=self._editor.label, repaints_all=True)

    def recover(self) -> Reply:
        settings = self.autosave.settings()
        self._editor, self._settings, self._is_saved = self._open(self.autosave.path, settings), settings, False
        keys = _keys_of(self._editor.marks)
        self._notes = dict(zip(keys, map(Note, self.autosave.warnings(len(keys))), strict=True))
        text = "This is your work as it stood when the last window on this scan broke off."
        return Reply(text, is_change=False, select=self._editor.label, repaints_all=True)

    def change_settings(self, text: str, **changes: Any) -> Reply:
        """An editor has its model and second scan for life, so a new one takes the work over. None takes one away."""
        settings = self._settings | changes
        with tempfile.TemporaryDirectory() as scratch:
            marks = Path(scratch, "marks.json") if self.editor.marks else None
            if marks:
                self.editor.save(marks=marks)
            self._editor, self._settings, self._is_autosaved = self._open(marks, settings), settings, False
        return Reply(text, is_change=False)

    def _open(self, marks: Path | str | None, settings: dict[str, Any]) -> _QuietEditor:
        return _QuietEditor(self._source.volume, coordinates="voxel", marks=marks, **settings)

    def _notes_of(self, marks: list[Mark]) -> list[Note]:
        return [self._notes.get(key, Note()) for key in _keys_of(marks)]

    def _state(self, marks: list[Mark]) -> State:
        editor, locked = self.editor, {}
        for label in {mark.label for mark in marks if mark.kind == "lock"}:
            editor.label = label
            locked[label] = editor.locked
        return State(
            marks=marks,
            notes=self._notes_of(marks),
            volumes=editor.volumes,
            frame_volumes=editor.frame_volumes,
            names=editor.names,
            colours={label: editor.colour(label) for label in editor._session.captions.colours},
            locked=locked,
            settings=self._settings,
            next_click=editor.next_click,
            is_saved=self._is_saved,
        )
