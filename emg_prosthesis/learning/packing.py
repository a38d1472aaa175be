"""Dataclasses to JSON and back, with their arrays kept aside as bytes.

Only the annotations of the class that is asked for decide what is built, never the file. The names
of stored fields are therefore part of the model format.
"""

import dataclasses
import math
import typing
from functools import cache
from types import UnionType
from typing import Any

import numpy as np

_STORED_TYPES = ("<f4", "<f8", "<i4", "<i8", "|b1", "|u1")


def pack(value: Any, arrays: bytearray) -> Any:
    if dataclasses.is_dataclass(value):
        return {f.name: pack(getattr(value, f.name), arrays) for f in dataclasses.fields(value)}
    if isinstance(value, tuple):
        return [pack(item, arrays) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.kind == "U":
        names, indices = np.unique(value, return_inverse=True)
        return {**pack(indices.astype(np.int32), arrays), "names": names.tolist()}
    dtype = value.dtype.newbyteorder("<")
    entry = {"dtype": dtype.str, "shape": value.shape, "offset": len(arrays)}
    arrays += value.astype(dtype, copy=False).tobytes()
    return entry


def unpack(kind: Any, value: Any, arrays: memoryview) -> Any:
    if value is None:
        return None
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (UnionType, typing.Union):
        return unpack(arguments[0], value, arrays)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: unpack(hints[name], item, arrays) for name, item in value.items()})
    if origin is tuple:
        kinds = [arguments[0]] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(unpack(*pair, arrays) for pair in zip(kinds, value, strict=True))
    if kind in (bool, int, float, str):
        return kind(value)
    if value["dtype"] not in _STORED_TYPES or min(value["shape"], default=0) < 0:
        raise ValueError(value["dtype"])
    flat = np.frombuffer(arrays, value["dtype"], math.prod(value["shape"]), value["offset"])
    array = flat.reshape(value["shape"]).copy()  # aligned, which BLAS needs
    return np.array(value["names"], dtype=str)[array] if "names" in value else array


def unpacked_bytes(value: Any) -> int:
    """The memory that `unpack` would take for arrays. Many of them could name the same bytes."""
    if isinstance(value, dict) and "dtype" in value:
        width = 4 * max(map(len, value.get("names", ())), default=0)
        return abs(math.prod(map(int, value["shape"]))) * max(width, 8)
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return sum(map(unpacked_bytes, items))


@cache
def _hints(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)
