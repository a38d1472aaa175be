"""Channels that take turns in one column, each in a row of its own."""

from collections.abc import Iterator, Sequence

import numpy as np

from emg_prosthesis.recordings.formats.table.rows import Rows


def side_by_side(
    batches: Iterator[Rows], count: int, column: int | None, names: Sequence[str]
) -> Iterator[Rows]:
    """Makes one row of each round of `count` rows. It has the time and the label of the first.

    If a `column` names each row's channel, a round that does not have all the `names` in their
    order becomes a damaged row. Without one, the rows are simply counted off.
    """
    waiting = None
    for rows in batches:
        rows = rows if waiting is None else _joined(waiting, rows)
        firsts = np.arange(0, len(rows.lines) - count + 1, count)
        if column is not None:
            turns = np.char.strip(rows.others[column].astype(str))
            firsts = np.flatnonzero(turns[: max(0, len(turns) - count + 1)] == names[0])
        rounds = firsts[:, None] + np.arange(count)
        samples = rows.samples[rounds, 0]
        if column is not None:
            late = np.diff(firsts, prepend=-count if waiting else firsts[:1] - count) > count
            samples[late | (turns[rounds] != np.array(names)).any(axis=1)] = np.nan
        if len(firsts):
            yield Rows(rows.lines[firsts], samples, {i: v[firsts] for i, v in rows.others.items()})
        rest = slice(firsts[-1] + count if len(firsts) else -count, None)
        others = {index: values[rest] for index, values in rows.others.items()}
        waiting = Rows(rows.lines[rest], rows.samples[rest], others)


def _joined(first: Rows, second: Rows) -> Rows:
    return Rows(
        np.concatenate([first.lines, second.lines]),
        np.concatenate([first.samples, second.samples]),
        {i: np.concatenate([values, second.others[i]]) for i, values in first.others.items()},
    )
