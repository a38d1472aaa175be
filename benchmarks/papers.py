"""Scores the papers' systems on the tasks that are nearest to their own, for docs/papers.md."""

from __future__ import annotations

import argparse
from collections.abc import Collection
from pathlib import Path

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

from benchmarks.common.tables import print_table
from benchmarks.learning import phases
from benchmarks.learning.daily import Figures, mean_of
from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning.training import train

_KHEZRI = ("khezri-single", "khezri", "khezri-ann", "default")
_SIX = tuple(datasets.BIOPATREC.values())
#: The papers have two channels and no class for rest. Title: task, gestures and presets.
TRIALS = {
    "six movements": ("biopatrec-2ch", _SIX, _KHEZRI),
    "six grasps": ("sapsanis", tuple(datasets.SAPSANIS.values()), _KHEZRI),
    "four movements": ("biopatrec-2ch", _SIX[:4], ("lm-ann", "default")),
}
# The Mamdani presets' settings were chosen on the subjects before this one.
_FIRST_UNSEEN = 4


def score_movements(data: Path, task: str, gestures: Collection[str], preset: str) -> Figures:
    rows = []
    for subject in TASKS[task].subjects(data):
        for fold in TASKS[task].folds(subject):
            taught, tested = ([r for r in part if r.gestures[0] in gestures] for part in fold)
            scores = evaluate(train(taught, preset), tested)
            shares = {"windows": scores.accuracy, "contractions": scores.contraction_accuracy}
            rows.append({name: 100 * share for name, share in shares.items()})
    return mean_of(rows)


def movements(data: Path) -> None:
    for title, (task, gestures, presets) in TRIALS.items():
        print_table(title, {p: score_movements(data, task, gestures, p) for p in presets})


def states(data: Path) -> None:
    each = [phases.score_subject(path) for path in phases.subjects(data)]
    for title, chosen in (("all subjects", each), ("unseen subjects", each[_FIRST_UNSEEN:])):
        rows: dict[str, Figures] = {}
        for (preset, way, phase), share in phases.mean_shares(chosen).items():
            rows.setdefault(f"{preset}, {way}", {})[phase] = share
        print_table(title, rows)


def main() -> None:
    tables = {part.__name__: part for part in (movements, states)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the sets, or their .tar.xz files")
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    given = parser.parse_args()
    for name in given.only:
        tables[name](given.data)


if __name__ == "__main__":
    main()
