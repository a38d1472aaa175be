"""Tables that a device or its program writes, one file each."""

from collections.abc import Callable, Iterator

from emg_prosthesis.recordings.formats.table.exports import (
    arduino,
    biopac,
    biosppy,
    brainflow,
    delsys,
    labview,
    list_cells,
    lobov,
    openbci,
    opensignals,
    printed,
    vicon,
)
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.text import LineBlock

Rewrite = Callable[[Iterator[LineBlock]], Iterator[LineBlock]]

# Each looks at the first lines, and leaves alone a file that is not its own.
_REWRITERS = (
    vicon.rewriter,
    labview.rewriter,
    biopac.rewriter,
    arduino.rewriter,
    printed.rewriter,
    list_cells.rewriter,
)
_DESCRIBERS = (
    opensignals.describe,
    openbci.describe,
    delsys.describe,
    vicon.describe,
    biosppy.describe,
    lobov.describe,
    brainflow.describe,
)


def rewriter(lines: list[str]) -> Rewrite | None:
    """For a file that is not yet a plain table: what makes it one."""
    return next(filter(None, (find(lines) for find in _REWRITERS)), None)


def describe(layout: TableLayout, lines: list[str]) -> None:
    """Adds to `layout` what the device's header or habits tell."""
    for add in _DESCRIBERS:
        add(layout, lines)
