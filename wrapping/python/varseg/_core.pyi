from collections.abc import Callable, Sequence
from typing import Any

version: str

class Wording:
    flag: str
    label: str
    help: str
    is_advanced: bool

class Input(Wording):
    repeats: bool
    is_labels: bool

class Option(Wording):
    kind: str
    allows_auto: bool
    choices: list[str]
    default: str

class Method:
    command: str
    purpose: str
    essentials: list[str]
    saves_marks: bool
    inputs: list[Input]
    options: list[Option]
    outputs: list[Wording]

class Volume:
    is_colour: bool
    has_origin: bool
    has_position: bool
    states_unit: bool
    spacing: list[float]
    origin: list[float]
    direction: list[float]
    def __init__(
        self,
        values: Any,
        scalar: str,
        *,
        name: str,
        spacing: Sequence[float],
        origin: Sequence[float],
        direction: Sequence[float],
        has_position: bool,
        is_colour: bool,
        fields: dict[str, str],
        nifti_header: bytes = ...,
    ) -> None: ...
    @property
    def axes(self) -> int: ...

class Destinations:
    def __init__(
        self,
        labels: bytes = ...,
        outputs: dict[str, bytes] = ...,
        report: bytes = ...,
        preview: bytes = ...,
        surface: bytes = ...,
        marks: bytes = ...,
    ) -> None: ...

class Request:
    image: Volume | bytes
    series: str
    inputs: dict[str, list[Volume | bytes]]
    segments: dict[str, list[str]]
    destinations: Destinations
    threads: int
    def __init__(self, method: Method) -> None: ...
    def set_option(self, option: Option, texts: list[bytes]) -> None: ...
    def read_image(self) -> tuple[Volume, list[bytes]]: ...
    def outcome_with(self, labels: Volume, volumes: dict[int, float]) -> Outcome: ...
    def run(self, progress: Callable[[float], object]) -> Outcome: ...

class Outcome:
    def labels(self) -> Volume: ...
    def outputs(self) -> dict[str, Volume]: ...
    def report(self) -> str: ...
    def summary(self) -> str: ...
    def add_output(self, flag: str, progress: Callable[[float], object]) -> None: ...
    def write(self, destinations: Destinations) -> list[bytes]: ...

class Captions:
    names: dict[int, str]
    colours: dict[int, Sequence[int]]

class Session:
    captions: Captions
    def __init__(self, request: Request) -> None: ...
    def add(self, request: Request, label: int, is_stroke: bool, slice_axis: int) -> None: ...
    def brush(self, strokes: list[tuple[int, bool, list[int]]]) -> None: ...
    def remove(self, mark: int) -> None: ...
    def undo(self) -> bool: ...
    def redo(self) -> bool: ...
    def marks(self) -> list[tuple[str, int, list[list[float]]]]: ...
    def labels(self, first: list[int], size: list[int]) -> Volume: ...
    def outcome(self) -> Outcome: ...
    def take_warnings(self) -> list[bytes]: ...
    def warnings(self) -> list[bytes]: ...
    def volumes(self) -> dict[int, float]: ...
    def figures(self) -> dict[str, list[float]]: ...
    def size(self) -> list[int]: ...
    def changed(self) -> tuple[list[int], list[int]]: ...

def endings() -> dict[str, list[str]]: ...
def label_colour(place: int) -> list[int]: ...
def methods() -> list[Method]: ...
def command(arguments: list[bytes]) -> int: ...
