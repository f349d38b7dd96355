"""table.py SECONDS: mutates tables of cases. The parser may only raise ValueError."""

import importlib.util
import random
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

SEEDS = ['title\ncase,image,note\na,"b;c.nii","x, ""y"";"\n', "Image;Seed 1\r\nü.nii;1,5\r\n", "image\tmask\na\tb"]
PIECES = [
    *(letter.encode() for letter in '",;\t\r\n\0\\ '),
    b"image",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\x81",
    b"\x00\xd8",
]


def mutated(chance: random.Random) -> bytes:
    data = bytearray(chance.choice(SEEDS).encode(chance.choice(["utf-8", "cp1252", "utf-16", "utf-16-be", "utf-32"])))
    for _ in range(chance.randrange(1, 8)):
        start = chance.randrange(len(data) + 1)
        piece = chance.choice([*PIECES, chance.randbytes(1), bytes(data[: chance.randrange(20)])])
        data[start : start + chance.randrange(4)] = piece * chance.choice([0, 1, 1, 2, 50])
    return bytes(data)


def parser() -> Any:
    """By itself, since the package needs its built extension."""
    source = Path(__file__).resolve().parents[2] / "wrapping/python/varseg/_cohort/table.py"
    spec = importlib.util.spec_from_file_location("table", source)
    assert spec and spec.loader
    module = sys.modules["table"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.parse_table


if __name__ == "__main__":
    parse, chance, runs = parser(), random.Random(), 0
    end = time.monotonic() + float(sys.argv[1])
    while time.monotonic() < end:
        data, runs = mutated(chance), runs + 1
        try:
            with suppress(ValueError):
                table = parse(data, Path("input"))
                assert table.rows and all(any(row) for row in table.rows.values())
        except Exception:
            print(f"The table {data!r} broke the parser.", file=sys.stderr)
            raise
    print(f"table: {runs} runs")
