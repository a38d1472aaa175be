"""OpenSignals text files, from BITalino and biosignalsplux devices."""

import json

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.cells import split, trimmed
from emg_prosthesis.recordings.formats.table.layout import TableLayout


def describe(layout: TableLayout, lines: list[str]) -> None:
    if "OpenSignals Text File" not in lines[0]:
        return
    names: list[str] = []
    sensors: dict[int, str] = {}
    with parsing("OpenSignals header"):
        header = next(line for line in lines[: layout.start] if "{" in line)
        devices = json.loads(header.strip("#\t ")).values()
        # Several devices write side by side, each with its analogue inputs last.
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            names += map(str, device["column"])
            inputs = [str(sensor).upper() for sensor in device["sensor"]]
            sensors.update(enumerate(inputs, len(names) - len(inputs)))
            layout.rate = float(device["sampling rate"])
    rows = (trimmed(split(line, layout.separator)) for line in lines[layout.start :][:20])
    if len(names) > layout.width or len(names) not in map(len, rows):
        raise EmgError(
            f"The OpenSignals header lists {len(names)} columns, but the rows have others. "
            "Export the file again."
        )
    emg = [index for index, sensor in sensors.items() if "EMG" in sensor]
    raw = [index for index, sensor in sensors.items() if sensor.startswith(("RAW", "CUSTOM"))]
    chosen = emg or raw
    layout.names = names + [""] * (layout.width - len(names))
    layout.roles = dict.fromkeys(range(layout.width), Role.SKIPPED)
    layout.roles |= {index: Role.ELECTRODE if index in chosen else Role.OTHER for index in sensors}
    layout.roles |= {index: Role.COUNTER for index, name in enumerate(names) if name == "nSeq"}
    if not emg and len(raw) > 1:
        layout.doubt = (
            "The file does not say which inputs have an electrode, so all are read: "
            f"{listed([names[index] for index in raw])}. Choose with --channels."
        )
