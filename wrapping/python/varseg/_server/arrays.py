"""The protocol's arrays: a header, and then Blosc2 chunks. Nothing is unpacked before every size has been checked."""

import math
import struct
from collections.abc import Sequence
from typing import Any

import blosc2
import numpy as np
from numpy.typing import NDArray

from varseg._server.settings import Refusal

Array = NDArray[Any]
Body = bytes | bytearray

_MAGIC, _VERSION, _ZSTANDARD, _LZ4 = b"NNIA", 1, 1, 2
_CHUNK_BYTES = 1 << 30
_MOST_CHUNKS = 4096
_TYPES = {"bool", "float16", "float32", "float64"} | {f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64)}
# Blosc2's own header. A codec or a filter from these numbers on would have it look for a plug-in.
_BLOSC_HEADER, _FIRST_PLUGIN_CODEC, _FIRST_PLUGIN_FILTER = 32, 5, 5


class _Reader:
    def __init__(self, body: Body) -> None:
        self.rest = memoryview(body)

    def take(self, count: int) -> memoryview:
        if count > len(self.rest):
            raise ValueError(f"The array is cut off: {count - len(self.rest):,} more bytes were due. Send it again.")
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def numbers(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack("<" + layout, self.take(struct.calcsize("<" + layout)))


def _header(reader: _Reader, axes: int) -> tuple[np.dtype[Any], tuple[int, ...]]:
    magic, version, codec, count, letters = reader.numbers("4s4B")
    if (magic, version) != (_MAGIC, _VERSION) or codec not in (_ZSTANDARD, _LZ4):
        raise ValueError("The body is no array of nnInteractive's format, version 1.")
    name = bytes(reader.take(letters)).decode(errors="replace")
    if name not in _TYPES:
        raise ValueError(f"The array's type is {name!r}. Send real numbers.")
    shape = reader.numbers(f"{count}q")
    if count != axes or min(shape) < 1:
        raise ValueError(f"The array's shape is {shape}. Send one of {axes} axes, none of them empty.")
    return np.dtype(name).newbyteorder("<"), shape


def _chunk(reader: _Reader) -> tuple[int, memoryview]:
    raw, packed = reader.numbers("2Q")
    chunk = reader.take(packed)
    if not 0 < raw <= _CHUNK_BYTES or packed < _BLOSC_HEADER or struct.unpack_from("<I4xI", chunk, 4) != (raw, packed):
        raise ValueError("A chunk of the array is damaged: its sizes disagree.")
    if chunk[2] >> 5 >= _FIRST_PLUGIN_CODEC or max(chunk[16:22]) >= _FIRST_PLUGIN_FILTER:
        raise ValueError("A chunk of the array needs a plug-in of Blosc2. Pack it with Zstandard or LZ4.")
    return raw, chunk


def unpack(body: Body, axes: int, most_bytes: int, within: Sequence[int] | None = None) -> Array:
    """It may be no larger than the shape `within`, along any axis."""
    reader = _Reader(body)
    dtype, shape = _header(reader, axes)
    size = math.prod(shape) * dtype.itemsize
    if size > most_bytes:
        remedy = "Crop the image, or start the server with a larger --max-gb."
        raise Refusal(
            413, f"The array unpacks to {size / 1e9:.4g} GB, past the limit of {most_bytes / 1e9:g}. {remedy}"
        )
    if within is not None and any(own > most for own, most in zip(shape, within, strict=True)):
        raise ValueError(f"The array's shape is {shape}, which is larger than the image's, {tuple(within)}.")
    (count,) = reader.numbers("I")
    chunks = [_chunk(reader) for _ in range(min(count, _MOST_CHUNKS))]
    if sum(raw for raw, _ in chunks) != size or reader.rest:
        raise ValueError(f"The array's chunks do not hold the {size:,} bytes that its shape needs, and only those.")
    values, first = np.empty(size, np.uint8), 0
    for raw, chunk in chunks:
        try:
            blosc2.decompress2(chunk, dst=values[first : first + raw], nthreads=1)
        except (RuntimeError, ValueError):
            raise ValueError("A chunk of the array is damaged, and does not unpack.") from None
        first += raw
    return values.view(dtype).reshape(shape)


def pack(mask: NDArray[np.uint8]) -> bytes:
    flat = mask.reshape(-1)
    chunks = [flat[first : first + _CHUNK_BYTES] for first in range(0, flat.size, _CHUNK_BYTES)]
    parts = [
        struct.pack(f"<4s4B5s{mask.ndim}qI", _MAGIC, _VERSION, _LZ4, mask.ndim, 5, b"uint8", *mask.shape, len(chunks))
    ]
    for chunk in chunks:
        packed = blosc2.compress2(
            chunk, typesize=1, codec=blosc2.Codec.LZ4, filters=[blosc2.Filter.NOFILTER], nthreads=1
        )
        parts += [struct.pack("<2Q", chunk.size, len(packed)), packed]
    return b"".join(parts)
