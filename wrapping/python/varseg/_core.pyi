from collections.abc import Callable, Sequence
from typing import Any

version: str

class Wording:
    flag: str
    help: str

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
    inputs: list[Input]
    options: list[Option]
    outputs: list[Wording]

class Volume:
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
    def run(self, progress: Callable[[float], object]) -> Outcome: ...

class Outcome:
    def labels(self) -> Volume: ...
    def outputs(self) -> dict[str, Volume]: ...
    def report(self) -> str: ...
    def summary(self) -> str: ...
    def add_output(self, flag: str, progress: Callable[[float], object]) -> None: ...
    def write(self, destinations: Destinations) -> list[bytes]: ...

def methods() -> list[Method]: ...
def command(arguments: list[bytes]) -> int: ...
