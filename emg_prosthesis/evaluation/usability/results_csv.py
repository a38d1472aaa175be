"""The trials of a usability test as a CSV file, which never replaces another."""

import csv
import io
import itertools
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis._support.spreadsheet import cell_text, text_cell
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation.usability.trials import FIGURES, FITTS_FIGURES, Trial

_COLUMNS = ("test", "profile", "synthetic", "trial", "gesture", "completed")
_MOST_PAST_TESTS = 10


class PastTest(NamedTuple):
    """One run of a test. `seconds` is the mean time of its completed trials."""

    when: datetime
    test: str
    synthetic: bool
    trials: int
    completed: int
    seconds: float | None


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


def past_tests(profile: str) -> list[PastTest]:
    """Returns a profile's latest runs, newest first. A file that makes no sense is passed over."""
    found = []
    for path in results_dir().glob("*.csv"):
        with suppress(OSError, ValueError, LookupError, TypeError, csv.Error):
            rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
            if cell_text(rows[0]["profile"]) == profile:
                when = datetime.strptime(re.findall(r"\d{8}-\d{6}", path.stem)[0], "%Y%m%d-%H%M%S")
                done = [row for row in rows if int(row["completed"])]
                times = [float(row["completion_time"]) for row in done if row["completion_time"]]
                mean = sum(times) / len(times) if times else None
                synthetic = bool(int(rows[0]["synthetic"]))
                found.append(PastTest(when, rows[0]["test"], synthetic, len(rows), len(done), mean))
    return sorted(found, key=lambda each: each.when, reverse=True)[:_MOST_PAST_TESTS]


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
