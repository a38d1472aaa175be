"""What BrainFlow saves: a board's rows with no names. The Unix time is last but for a marker."""

import numpy as np

from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.table.cells import number, split, trimmed
from emg_prosthesis.recordings.formats.table.layout import TableLayout

# By the column of the time: how many electrodes follow the packet's number, and the boards' rates.
_BOARDS = {
    2: (1, [1000]),  # Callibri
    3: (2, [500]),  # gForce Dual
    6: (4, [250]),  # Explore
    9: (8, [500]),  # gForce Pro
    10: (8, [250]),  # Explore
    13: (4, [200]),  # Ganglion
    22: (8, [250, 1000]),  # Cyton
    23: (4, [1600]),  # Ganglion with WiFi
    30: (16, [125, 250, 1000]),  # Cyton with Daisy, and the synthetic board
    33: (32, [512]),  # FreeEEG32
}


def describe(layout: TableLayout, lines: list[str]) -> None:
    # pandas numbers the columns, and may put its own index before them.
    first = layout.names.index("0") if "0" in layout.names[:2] else 0
    if layout.roles or not all(name.isdigit() or not name for name in layout.names):
        return
    body = [line for line in lines[layout.start :][:4000] if line.strip(" ,;\t")]
    rows = [trimmed(split(line, layout.separator))[first:] for line in (*body[:1], *body[-2:-1])]
    if len(body) < 16 or len(rows[0]) != len(rows[1]) or not rows[0]:
        return
    start, end = ([number(cell) for cell in row] for row in rows)
    time = next((i for i in _BOARDS if len(start) - i in (1, 2) and 1e9 < start[i] < 4e9), None)
    if time is None or not _starts_with_a_count(body, layout.separator, first):
        return
    count, rates = _BOARDS[time]
    seconds = end[time] - start[time]
    fitting = [rate for rate in rates if abs(rate * seconds / (len(body) - 2) - 1) < 0.04]
    if not fitting and time < 13:  # a narrow table needs this proof too
        return
    layout.rate = float(fitting[0]) if fitting else None
    layout.names = [""] * layout.width
    layout.roles = dict.fromkeys(range(layout.width), Role.SKIPPED)
    layout.roles |= dict.fromkeys(range(first + 1, first + 1 + count), Role.ELECTRODE)
    layout.roles |= {first: Role.COUNTER, first + time: Role.TIME}


def _starts_with_a_count(lines: list[str], separator: str, column: int) -> bool:
    cells = ["".join(split(line, separator)[column : column + 1]) for line in lines[:200]]
    steps = np.diff([number(cell) for cell in cells])
    return bool(np.isin(steps, (0, 1, 2)).mean() > 0.85 and steps.any())
