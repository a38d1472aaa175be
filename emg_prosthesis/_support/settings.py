"""Described, range-checked fields for the frozen dataclasses that become ROS parameters."""

import dataclasses
import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from emg_prosthesis.errors import EmgError


def setting[T](
    default: T,
    description: str,
    low: float | None = None,
    high: float | None = None,
    choices: Sequence[Any] = (),
    live: bool = False,
) -> T:
    """A bool, int, float or str field. Give both ends of a range or neither.

    A `live` one may be changed while its node runs.
    """
    metadata = {"description": description, "low": low, "high": high, "choices": tuple(choices)}
    return dataclasses.field(default=default, metadata={**metadata, "live": live})


def checked(field: "dataclasses.Field[Any]", value: Any) -> Any:
    """`value` as the field's type, accepting 1000 for 1000.0 and the reverse."""
    kind, limits = type(field.default), field.metadata
    if type(value) in (int, float) and (kind in (float, str) or (kind is int and value % 1 == 0)):
        value = kind(value)
    if type(value) is not kind:
        wanted = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
        raise EmgError(f"The parameter {field.name} must be {wanted[kind]}, not {value!r}.")
    if limits["choices"] and value not in limits["choices"]:
        choices = ", ".join(str(choice) for choice in limits["choices"] if choice != "")
        raise EmgError(f"The parameter {field.name} cannot be {value!r}. Choose from: {choices}.")
    if limits["low"] is not None and not limits["low"] <= value <= limits["high"]:
        raise EmgError(
            f"The parameter {field.name} is {value}. "
            f"Set it between {limits['low']:g} and {limits['high']:g}."
        )
    return value


def updated[T](settings: T, values: Mapping[str, Any]) -> T:
    """`settings` with those of `values` that are its fields, each of them checked."""
    fields = dataclasses.fields(settings)  # type: ignore[arg-type]
    changes = {f.name: checked(f, values[f.name]) for f in fields if f.name in values}
    return dataclasses.replace(settings, **changes)  # type: ignore[type-var]


def suggestion(name: str, known: Sequence[str]) -> str:
    """What to say after refusing an unknown name."""
    close = difflib.get_close_matches(name, known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Choose from: {', '.join(known)}."
