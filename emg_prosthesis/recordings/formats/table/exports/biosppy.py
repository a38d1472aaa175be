"""BioSPPy's text files."""

from emg_prosthesis.recordings.assembly.signal_names import Role
from emg_prosthesis.recordings.formats.table.layout import TableLayout


def describe(layout: TableLayout, lines: list[str]) -> None:
    if not lines[0].startswith("# Simple Text Format"):
        return
    layout.names = [""] * layout.width
    for line in lines[: layout.start]:
        key, _, value = line.partition(":=")
        labels = value.strip().split("\t")
        if key == "# Labels" and len(labels) == layout.width:
            layout.names = labels
    if any("emg" in name.lower() for name in layout.names):
        for index, name in enumerate(layout.names):
            layout.roles[index] = Role.ELECTRODE if "emg" in name.lower() else Role.OTHER
