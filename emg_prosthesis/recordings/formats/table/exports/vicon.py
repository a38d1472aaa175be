"""CSV files from Vicon Nexus. The EMG is in the section called Devices."""

from collections.abc import Callable, Iterator

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.table.cells import number, split
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.text import LineBlock

_SECTIONS = {"Devices", "Events", "Joints", "Model Outputs", "Segments", "Trajectories"}


def _title(line: str) -> str:
    return line.strip('",;\t ')


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    first = next(filter(None, map(_title, lines)), "")
    exported = first in _SECTIONS and any("Sub Frame" in line for line in lines[:1000])
    return _devices_section if exported else None


def _devices_section(blocks: Iterator[LineBlock]) -> Iterator[LineBlock]:
    found = False
    for block in blocks:
        start = 0
        for index, title in enumerate(map(_title, block.lines)):
            if found and title in _SECTIONS:
                yield LineBlock(block.first + start, block.lines[start:index])
                return
            if title == "Devices":
                found, start = True, index
        if found:
            yield LineBlock(block.first + start, block.lines[start:], block.cut)
    if not found:
        raise EmgError("This Vicon export has no Devices section. Export it again with devices.")


def describe(layout: TableLayout, lines: list[str]) -> None:
    if _title(lines[0]) != "Devices" or not any("Sub Frame" in line for line in lines[:6]):
        return
    if layout.header is None or layout.names[:2] != ["Frame", "Sub Frame"]:
        raise EmgError("This Vicon export has no table under Devices. Export it again.")
    layout.rate = number(_title(lines[1]))
    devices, device = split(lines[layout.header - 1], layout.separator), ""
    signals = [index for index in range(2, layout.width) if layout.names[index]]
    names, emg = list(layout.names), []
    for index in signals:
        device = "".join(devices[index : index + 1]) or device
        described = f"{device} {names[index]}"
        if "emg" in described.lower() and layout.units[index].endswith("V"):
            emg.append(index)
        if names[index].isdigit() or names.count(names[index]) > 1:
            layout.names[index] = described
    emg = emg or [index for index in signals if layout.units[index].endswith("V")]
    layout.roles = dict.fromkeys(range(layout.width), Role.SKIPPED)
    layout.roles |= {index: Role.ELECTRODE if index in emg else Role.OTHER for index in signals}
