"""Several models or presets side by side, with a row for each fold."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from emg_prosthesis._support.spreadsheet import text_cell
from emg_prosthesis.evaluation.scores import Scores
from emg_prosthesis.evaluation.summary import percent

AS_SAVED, ALL_FOLDS = "as saved", "all"


class Row(NamedTuple):
    """The figures are fractions. One that has nothing to count is None."""

    system: str
    fold: str
    balanced_accuracy: float
    contraction_accuracy: float
    right: float | None
    wrong: float | None
    moved_at_rest: float | None
    carried_out: float | None


def comparison_rows(saved: Mapping[str, Scores], crossed: Mapping[str, Scores]) -> list[Row]:
    """`saved` has the scores of models as they are, and `crossed` those from cross-validation."""
    rows = []
    for name in {**saved, **crossed}:
        if name in saved:
            rows.append(_row(name, AS_SAVED, saved[name]))
        if name in crossed:
            rows += [_row(name, str(n), fold) for n, fold in enumerate(crossed[name].folds, 1)]
            rows.append(_row(name, ALL_FOLDS, crossed[name]))
    return rows


def in_words(rows: Sequence[Row]) -> list[tuple[str, ...]]:
    """Returns the table's heading and its cells."""
    heading = ("system", "fold", "balanced", "contractions", "right", "wrong", "at rest")
    cells = ((row.system, row.fold, *map(percent, row[2:])) for row in rows)
    return [(*heading, "carried out"), *cells]


def as_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(Row._fields)
    for row in rows:
        figures = ("" if share is None else f"{share:.4f}" for share in row[2:])
        table.writerow([text_cell(row.system), row.fold, *figures])
    return text.getvalue()


def _row(system: str, fold: str, scores: Scores) -> Row:
    actions = (scores.actions[key] for key in ("right", "wrong", "moved_at_rest"))
    right, wrong, at_rest = actions
    accuracies = scores.balanced_accuracy, scores.contraction_accuracy
    return Row(system, fold, *accuracies, right, wrong, at_rest, scores.carried_out)
