"""The features, sources and hands that other installed packages add through entry points."""

from functools import cache
from importlib.metadata import EntryPoint, EntryPoints, entry_points
from typing import Any

from emg_prosthesis.errors import EmgError


@cache
def _installed() -> Any:
    return entry_points()


def plugins(kind: str) -> dict[str, EntryPoint]:
    """Lists the entry points in the group `emg_prosthesis.KIND`, and imports none of them."""
    found: EntryPoints = _installed().select(group=f"emg_prosthesis.{kind}")
    return {entry.name: entry for entry in found}


def load_plugin(kind: str, name: str) -> Any:
    entry = plugins(kind)[name]
    try:
        return entry.load()
    except Exception as error:  # another package may raise anything
        raise EmgError(
            f"{name} comes from {entry.value}, which cannot be imported ({error}). "
            "Mend that package, or install it again."
        ) from error
