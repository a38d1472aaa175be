"""Which values of a stream are electrodes, by the rules for a table's columns."""

from collections.abc import Sequence

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.assembly.channels import tidy_names
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.table.columns import guess_roles
from emg_prosthesis.recordings.formats.table.content import Content, as_cells
from emg_prosthesis.recordings.formats.table.layout import TableLayout

_STUDIED_VALUES = 50_000
# Channel types of the XDF meta-data, beyond the names that a table's columns have.
_OTHER_KINDS = {"stim", "trg", "misc", "aux", "status"}


def stream_channels(
    labels: Sequence[str], samples: Array, kinds: Sequence[str] = ()
) -> tuple[list[str], list[int]]:
    """A name for each value, and the electrodes. `kinds` are the types that a stream states.

    The arm may be at rest, so a value that stands still may be an electrode all the same.
    """
    width = samples.shape[1]
    samples = samples[: max(200, _STUDIED_VALUES // width)]
    labels = list(labels) if len(labels) == width else [""] * width
    layout = TableLayout("\t", width, 0, None, labels, [""] * width)
    for index, kind in enumerate(kinds if len(kinds) == width else ()):
        stated = Role.OTHER if kind.lower() in _OTHER_KINDS else role_of(kind)
        if stated and role_of(labels[index]) in (None, Role.ELECTRODE):
            layout.roles[index] = stated
    content = [Content(column) for column in as_cells(samples).T]
    roles, stepped = guess_roles(layout, content)
    finite = np.nan_to_num(samples.astype(float), posinf=0, neginf=0)
    # Among fractions, whole numbers that stand still are no sensor's.
    whole = not (finite % 1).any()

    def is_electrode(index: int) -> bool:
        called = layout.roles.get(index) or role_of(labels[index])
        if called is None and roles[index] is Role.TIME:
            return not _is_straight(finite[:, index])  # an envelope may rise all the while
        return (
            roles[index] is Role.ELECTRODE
            or (whole and index in stepped)
            or (content[index].empty and called in (None, Role.ELECTRODE))
        )

    electrodes = list(filter(is_electrode, range(width)))
    # A sketch may well call its counter ch1.
    electrodes = [i for i in electrodes if not content[i].counts] or electrodes
    return tidy_names(labels), electrodes or list(range(width))


def _is_straight(column: Array) -> bool:
    steps = np.diff(column)
    rise = np.cumsum(np.where(steps < 0, np.median(steps), steps))  # it may start again
    return bool(np.ptp(rise) and np.corrcoef(rise, np.arange(len(rise)))[0, 1] > 0.995)
