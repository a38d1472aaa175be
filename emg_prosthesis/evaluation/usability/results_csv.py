"""The trials of a usability test as a CSV file, which never replaces another."""

import csv
import io
import itertools
import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis._support.spreadsheet import text_cell
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.trials import FIGURES, FITTS_FIGURES, Trial

_COLUMNS = ("test", "profile", "synthetic", "trial", "gesture", "completed")


def results_dir() -> Path:
    return data_dir() / "usability"


def save_trials(
    test: str, trials: Sequence[Trial], profile: str, synthetic: bool, when: datetime
) -> Path:
    text = io.StringIO()
    table = csv.writer(text)
    has_difficulty = any(not math.isnan(trial.difficulty) for trial in trials)
    names = FIGURES + FITTS_FIGURES * has_difficulty
    table.writerow(_COLUMNS + names)
    for number, trial in enumerate(trials, 1):
        figures = (getattr(trial, name) for name in names)
        table.writerow(
            [
                *(test, text_cell(profile), int(synthetic), number),
                *(text_cell(trial.gesture), int(trial.completed)),
                *("" if math.isnan(figure) else f"{figure:.3f}" for figure in figures),
            ]
        )
    path = _claim(f"{test}-{when:%Y%m%d-%H%M%S}")
    write_atomically(path, text.getvalue().encode())
    return path


def _claim(stem: str) -> Path:
    """A new, empty file. Creating it is what keeps two writers apart."""
    folder = results_dir()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for count in itertools.count(1):
            path = folder / (f"{stem}.csv" if count == 1 else f"{stem}-{count}.csv")
            try:
                path.touch(exist_ok=False)
                break
            except FileExistsError:
                continue
    except OSError as error:
        raise EmgError(
            f"Cannot save the results in {folder}: {error.strerror}. "
            "Check the folder and the free space."
        ) from error
    return path
