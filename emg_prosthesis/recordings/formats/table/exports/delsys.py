"""CSV files from Delsys EMGworks and Trigno Discover. Each signal has a rate of its own."""

import re

import numpy as np

from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.table.cells import number, split
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.timing.clock import Clock

_TIME = re.compile(r"X ?\[s\].*|.*Time Series \(s\)")
_LABEL = re.compile(r"Label: (.*) Sampling frequency: (\S+)")


def describe(layout: TableLayout, lines: list[str]) -> None:
    if layout.header is None:
        return
    discover = "Trigno Discover" in lines[0]
    times = [index for index, name in enumerate(layout.names) if _TIME.fullmatch(name)]
    if not (discover or times):
        return
    signals = [index for index, name in enumerate(layout.names) if name and index not in times]
    emg = [index for index in signals if "emg" in layout.names[index].rpartition(":")[2].lower()]
    if not (discover or emg):
        return
    layout.ragged, layout.rate = True, None
    layout.roles = dict.fromkeys(range(layout.width), Role.SKIPPED)
    layout.roles |= {index: Role.ELECTRODE if index in emg else Role.OTHER for index in signals}
    if len(times) == 1:
        # Exported on one time base, whatever the sensors' own rates were.
        layout.roles[times[0]] = Role.TIME
    else:
        layout.rates = _rates(layout, lines, times, signals)
    if discover and layout.header >= 2:
        sensors, sensor = split(lines[layout.header - 2], layout.separator), ""
        for index, name in enumerate(layout.names):
            sensor = "".join(sensors[index : index + 1]) or sensor
            layout.names[index] = f"{sensor}: {name}" if index in signals else name


def _rates(
    layout: TableLayout, lines: list[str], times: list[int], signals: list[int]
) -> dict[int, float]:
    above = lines[: layout.start]
    stated = {match[1]: number(match[2]) for line in above if (match := _LABEL.search(line))}
    rates = {i: stated[layout.names[i]] for i in signals if layout.names[i] in stated}
    for line in above:
        for index, cell in enumerate(split(line, layout.separator)):
            if index in signals and number(cell.removesuffix(" Hz")) > 0 and cell.endswith(" Hz"):
                rates[index] = number(cell.removesuffix(" Hz"))
    rows = [split(line, layout.separator) for line in lines[layout.start :][:500]]
    for index in signals:
        if index not in rates and index - 1 in times:
            column = np.array([number(row[index - 1]) for row in rows if len(row) >= index])
            if rate := Clock(column, 1.0, wraps=False).rate:
                rates[index] = rate
    return rates
