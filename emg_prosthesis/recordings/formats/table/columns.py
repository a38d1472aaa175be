"""The role of each column, from its name or else from its first rows."""

import re
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.spreadsheet import cell_text
from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import TURNS, Arrangement
from emg_prosthesis.recordings.assembly.channels import (
    choose_channels,
    listed,
    note_left_out,
    tidy_names,
)
from emg_prosthesis.recordings.assembly.labels import LabelMap
from emg_prosthesis.recordings.assembly.signal_names import (
    LABELS,
    REPETITIONS,
    Role,
    axes,
    rank,
    role_of,
    time_unit,
    words,
)
from emg_prosthesis.recordings.formats.table.content import Content
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.thousands import check_marks
from emg_prosthesis.recordings.formats.table.timing.agreement import Times, agreed_time
from emg_prosthesis.recordings.options import ReadOptions

_MAYBE_EMG = (None, Role.ELECTRODE)
_CHANNEL_COLUMN = re.compile(
    r"(ch|channel|electrode|sensor|muscle|variable)( (id|name|no|number))?"
)


@dataclass(frozen=True)
class Columns:
    """Indices of columns, and the electrodes' names."""

    electrodes: list[int]
    names: list[str]
    time: int | None
    counter: int | None
    label: int | None
    repetition: int | None
    synthetic: int | None
    #: The time is written as 10:03:27.691.
    clock: bool
    #: The time's unit in seconds, if the file states it or its other clocks settle it.
    unit: float | None = None
    #: In a long table: the column that says whose turn each row is, and the names in their order.
    turn: int | None = None
    turns: tuple[str, ...] = ()


def find_columns(
    layout: TableLayout, cells: Array, options: ReadOptions, notes: list[str]
) -> Columns:
    """`cells` holds the text of the first rows."""
    every = range(layout.width)
    content = [Content(cells[:, index]) for index in every]
    arrangement = Arrangement.parse(options.layout)
    turn = _turn_column(layout, content) if arrangement.kind in ("", TURNS) else None
    if turn is not None:
        layout.roles[turn] = Role.SKIPPED
    roles, unsure = guess_roles(layout, content)
    unpacks, in_turns = arrangement.unpacks, arrangement.kind == TURNS or turn is not None
    if unpacks and not unsure and Role.LABEL not in roles:
        unsure = _label_at_an_edge(layout, content, roles)
        roles = [Role.OTHER if index in unsure else role for index, role in enumerate(roles)]
    signals = [index for index in every if roles[index] is Role.ELECTRODE or index in unsure]
    signals = [index for index in signals if index not in unsure or content[index].numeric]
    names = _names(layout, signals)
    label = _asked_label(LabelMap(options.labels).column, names, options.ignore_labels)
    usual = [index for index in signals if roles[index] is Role.ELECTRODE and index != label]
    others = [index for index in every if roles[index] is Role.OTHER and not content[index].empty]
    order = [*signals, *others]
    # In rows that are to be unpacked or joined, the columns are not yet the channels.
    electrodes = usual
    if not (usual and (unpacks or in_turns)):
        electrodes = choose_channels(names, usual, options.channels, order)
    if in_turns and len(electrodes) > 1:
        raise EmgError(
            "The channels take turns, one in each row, but several columns hold values: "
            f"{listed([names[index] for index in electrodes])}. Save the table with only one."
        )
    for index in electrodes:
        check_marks(cells[:, index], names[index], layout.separator, notes)
    free = [index for index in every if index not in electrodes]

    def preference(index: int) -> tuple[bool, int, bool]:
        return content[index].empty, rank(names[index], LABELS), content[index].numeric

    def having(role: Role) -> list[int]:
        return [index for index in free if roles[index] is role and index != label]

    unsure = [index for index in unsure if index in free and index != label]
    if label is None and having(Role.LABEL):
        label = min(having(Role.LABEL), key=preference)
    elif label is None and len(unsure) == 1:
        label = unsure.pop()
        notes.append(
            f"Column {label + 1} is taken for labels, not an electrode. --channels overrides this."
        )
    elif label is None and unsure and not options.ignore_labels:
        numbers = listed([str(index + 1) for index in unsure])
        notes.append(f"Columns {numbers} might hold labels. Choose with --labels column=NUMBER.")
    if not options.channels:
        blank = [index for index in free if content[index].empty and layout.names[index]]
        left = sorted({*unsure, *others, *(i for i in blank if roles[i] is Role.OTHER)})
        note_left_out([names[index] for index in left if index != label], notes)
        notes += filter(None, [layout.doubt or _doubt_names(layout, electrodes)])
    times = [index for index in having(Role.TIME) if content[index].numeric or content[index].clock]
    time, unit = _time(layout, {index: content[index] for index in times})
    counters = [index for index in having(Role.COUNTER) if content[index].counts] or [
        index
        for index in (*having(Role.COUNTER), *times)
        if index != time and content[index].counts_packets
    ]
    repetition = min(
        having(Role.REPETITION), key=lambda i: rank(names[i], REPETITIONS), default=None
    )
    return Columns(
        electrodes,
        [names[index] for index in electrodes],
        time,
        None if in_turns else next(iter(counters), None),
        None if options.ignore_labels else label,
        None if options.ignore_labels else repetition,
        next(iter(having(Role.SYNTHETIC)), None),
        time is not None and content[time].clock,
        unit,
        turn,
        () if turn is None else tuple(name.strip() for name in content[turn].turns),
    )


def _time(layout: TableLayout, columns: dict[int, Content]) -> tuple[int | None, float | None]:
    """Chooses the column of times to go by, and gives its unit in seconds if that is known."""
    units = {
        index: 1.0 if column.clock else time_unit(f"{layout.names[index]} {layout.units[index]}")
        for index, column in columns.items()
    }
    if len(columns) < 2 and (not layout.rate or all(units.values())):
        return next(iter(units.items()), (None, None))
    times = {index: Times(own.times(), units[index], own.clock) for index, own in columns.items()}
    index, unit = agreed_time(times, layout.rate)
    return index, units[index] or unit


def guess_roles(layout: TableLayout, content: list[Content]) -> tuple[list[Role | None], list[int]]:
    """Each column's role, and the columns that look like labels."""
    roles = [layout.roles.get(index) or role_of(name) for index, name in enumerate(layout.names)]
    for others in (axes(layout.names), layout.ended, _plotter_limits(roles, content)):
        found = [index for index in others if roles[index] is None and content[index].numeric]
        rest = (c for i, c in enumerate(content) if i not in found and roles[i] in _MAYBE_EMG)
        if found and any(column.numeric and not column.rises for column in rest):
            roles = [Role.OTHER if index in found else role for index, role in enumerate(roles)]
    unsure, misnamed = [], []
    for index, (role, column) in enumerate(zip(roles, content, strict=True)):
        if (column.empty and role in (None, Role.ELECTRODE)) or (
            role is Role.LABEL and column.flickers
        ):
            roles[index] = Role.OTHER
        elif role in (Role.TIME, Role.COUNTER) and column.numeric and column.wanders:
            roles[index] = Role.OTHER
            misnamed.append(index)
        elif role is None and column.clock:
            roles[index] = Role.TIME
        elif role is None and column.is_text:
            roles[index] = Role.OTHER
            unsure += [index] * column.looks_like_names(named=bool(layout.names[index]))
    open_ = [index for index, role in enumerate(roles) if role is None]
    # A count of packets that never starts again may as well be a coarse time.
    counting = {
        index
        for index in open_
        if content[index].counts or (content[index].counts_packets and content[index].starts_again)
    }
    steady = counting | {index for index in open_ if content[index].rises}
    moving = [i for i in open_ if i not in steady]
    edges = moving[:1] + moving[-1:]
    # An unknown name may well be an electrode's, unless the others are called ch1, ch2 and so on.
    named = [bool(name) and Role.ELECTRODE not in roles for name in layout.names]
    # If no column is lively, the signal itself may be held for several rows.
    run = 8 if any(column.wanders for column in content) else 20
    stepped = {i for i in moving if content[i].looks_like_labels(named[i], i in edges, run)}
    if Role.ELECTRODE not in roles and len(steady | stepped) == len(open_):
        # Something has to be the signal.
        steady, stepped = (steady if stepped else set()), set()
    timed = Role.TIME in roles
    for index in open_:
        if index in steady and timed and layout.names[index] and index not in counting:
            roles[index] = Role.OTHER
        elif index in steady:
            roles[index] = Role.COUNTER if index in counting else Role.TIME
        else:
            roles[index] = Role.OTHER if index in stepped else Role.ELECTRODE
    if Role.ELECTRODE not in roles:  # as in time,sample
        for index in misnamed:
            roles[index] = Role.ELECTRODE
    return roles, sorted([*unsure, *stepped])


def _label_at_an_edge(
    layout: TableLayout, content: list[Content], roles: list[Role | None]
) -> list[int]:
    """Where each row is a trial, the labels need not come in long runs."""
    signals = [index for index, role in enumerate(roles) if role is Role.ELECTRODE]
    if len(signals) < 2:
        return []
    after = [index for index in [signals[-1] + 1] if index < layout.width]
    before = [index for index in [signals[0] - 1] if index >= 0]
    texts = [i for i in after + before if roles[i] is Role.OTHER and content[i].is_text]
    pairs = [(signals[-1], signals[-2]), (signals[0], signals[1])]
    pairs += [(index, signals[0]) for index in texts]
    return [
        index
        for index, neighbour in pairs
        if role_of(layout.names[index]) is None and content[index].holds_classes(content[neighbour])
    ][:1]


def _turn_column(layout: TableLayout, content: list[Content]) -> int | None:
    for index, name in enumerate(layout.names):
        if _CHANNEL_COLUMN.fullmatch(words(name[:200])) and content[index].turns:
            return index
    return None


def _doubt_names(layout: TableLayout, electrodes: list[int]) -> str:
    """Beside columns that are called EMG, those with other names are often other sensors."""
    names = [layout.names[index] for index in electrodes]
    sure = [name for name in names if "emg" in name.lower()]
    others = [name for name in names if name and role_of(name) is None]
    if not (sure and others):
        return ""
    return (
        f"Also taken for electrodes, although not called EMG: {listed(others, 4)}. "
        f"If they are other sensors, choose {listed(sure, 4)} with --channels."
    )


def _plotter_limits(roles: list[Role | None], content: list[Content]) -> list[int]:
    """Constants below and above the signal, which sketches print to hold the plotter's axis."""
    open_ = [index for index, role in enumerate(roles) if role is None]
    fixed = {i: value for i in open_ if (value := content[i].constant) is not None}
    if len(set(fixed.values())) < max(2, len(fixed)):
        return []
    low, high = min(fixed.values()), max(fixed.values())
    signals = (c for i, c in enumerate(content) if i not in fixed and roles[i] in _MAYBE_EMG)
    # A small whole number may be a label, or the wearer's number.
    wide = low < 0 or high >= 100 or high % 1
    return list(fixed) if wide and any(c.lies_between(low, high) for c in signals) else []


def _names(layout: TableLayout, signals: list[int]) -> list[str]:
    numbers = dict(zip(signals, np.arange(len(signals)) + 1, strict=True))
    names = []
    for index, name in enumerate(layout.names):
        name = cell_text(name).removesuffix(":")
        if not name:
            name = f"ch{numbers[index]}" if index in numbers else f"column{index + 1}"
        names.append(f"ch{name}" if name.isdigit() else name)
    return tidy_names(names)


def _asked_label(asked: str, names: list[str], ignored: bool) -> int | None:
    if re.fullmatch(r"\d{1,9}", asked) and 1 <= int(asked) <= len(names):
        return int(asked) - 1
    folded = [name.casefold() for name in names]
    if asked.casefold() in folded:
        return folded.index(asked.casefold())
    if asked and not ignored:
        raise EmgError(f"There is no column {asked!r} for --labels. Choose from: {listed(names)}.")
    return None
