"""Python values as C initialisers."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

_LARGEST, _SMALLEST = float(np.finfo(np.float32).max), float(np.finfo(np.float32).tiny)


class Code(str):
    """This is C that is written as it is. No user's text may ever be one."""


class Tables:
    """It collects the arrays that a structure only points to, and counts the numbers written."""

    def __init__(self) -> None:
        self.definitions: list[str] = []
        self.numbers = 0

    def pointer_to(self, values: np.ndarray) -> Code:
        """Define a constant array of these numbers, and return its name."""
        name = f"table_{len(self.definitions)}"
        flat = self.initialiser(np.ravel(values).astype(float))
        self.definitions.append(f"static const EMG_ROM float {name}[] = {flat};\n")
        return Code(name)

    def initialiser(self, value: Any, depth: int = 0) -> str:
        """Return the C for a mapping as a structure, a sequence as an array, or a plain value."""
        value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        indent = "  " * (depth + 1)
        if isinstance(value, Mapping):
            # C has no empty initialiser, and what is left out is zero anyway.
            given = {k: v for k, v in value.items() if not (isinstance(v, list | tuple) and not v)}
            items = [f".{key} = {self.initialiser(item, depth + 1)}" for key, item in given.items()]
        elif isinstance(value, list | tuple):
            items = [self.initialiser(item, depth + 1) for item in value]
        else:
            self.numbers += 1
            return literal(value)
        if any("{" in item for item in items):
            return "{\n" + "".join(f"{indent}{item},\n" for item in items) + indent[2:] + "}"
        if isinstance(value, Mapping) or len(line := ", ".join(items)) < 80:
            return "{" + ", ".join(items) + "}"
        lines = textwrap.wrap(line, 100, initial_indent=indent, subsequent_indent=indent)
        return "{\n" + "\n".join(lines) + "}"


def literal(value: object) -> str:
    """Return the C for one value. Text becomes a string in which nothing can be taken for code."""
    if isinstance(value, Code):
        return value
    if isinstance(value, str):
        letters = (
            chr(b) if (chr(b).isalnum() and b < 128) or b in b"_+ " else f"\\{b:03o}"
            for b in value.encode()
        )
        return f'"{"".join(letters)}"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        size = 0.0 if abs(value) < _SMALLEST or math.isnan(value) else min(abs(value), _LARGEST)
        return f"{np.float32(math.copysign(size, value))!s}f"
    return str(value)
