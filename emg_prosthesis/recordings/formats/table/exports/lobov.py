"""UCI's "EMG data for gestures" (Lobov et al. 2018), where class 0 means unlabelled."""

from emg_prosthesis.recordings.formats.table.cells import number, split
from emg_prosthesis.recordings.formats.table.layout import TableLayout

_HEADER = ["time", *(f"channel{number}" for number in range(1, 9)), "class"]


def describe(layout: TableLayout, lines: list[str]) -> None:
    if layout.names[: len(_HEADER)] != _HEADER:
        return
    # Anyone might choose these names, so the values must be the set's too: a byte times 1e-5.
    rows = (split(line, layout.separator)[1:9] for line in lines[layout.start :][:50])
    steps = [number(cell) * 1e5 for row in rows for cell in row]
    if all(abs(step) < 129 and abs(step - round(step)) < 1e-6 for step in steps):
        layout.gestures = {"0": ""}
        layout.units[0] = "ms"
