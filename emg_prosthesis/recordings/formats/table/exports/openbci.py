"""Text files from the OpenBCI GUI. Before version 5 they have no row of names."""

import re

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.table.cells import NUMBER, number, split
from emg_prosthesis.recordings.formats.table.layout import TableLayout


def describe(layout: TableLayout, lines: list[str]) -> None:
    if not lines[0].lstrip('"').startswith("%OpenBCI"):
        return
    electrodes = [i for i, name in enumerate(layout.names) if re.match("E[XEM]G Channel", name)]
    if not electrodes:
        electrodes = list(range(1, 1 + _channel_count(layout, lines)))
        layout.names = [""] * layout.width
    # The time stamps are the host's, and come in bursts.
    layout.roles = dict.fromkeys(range(layout.width), Role.SKIPPED)
    layout.roles |= {0: Role.COUNTER, **dict.fromkeys(electrodes, Role.ELECTRODE)}


def _channel_count(layout: TableLayout, lines: list[str]) -> int:
    header = "\n".join(lines[: layout.start])
    if stated := re.search(r"Number of channels = (\d{1,3})", header):
        count = int(stated[1])
    else:
        cells = split(lines[layout.start], layout.separator)[1:]
        values = sum(bool(NUMBER.fullmatch(cell)) and number(cell) < 1e9 for cell in cells)
        count = next((n for n in (16, 8, 4) if values in (n, n + 3)), 0)
    if not 0 < count < layout.width:
        raise EmgError(
            "This OpenBCI file does not show how many channels it has. "
            "Add a second line such as: %Number of channels = 8"
        )
    return count
