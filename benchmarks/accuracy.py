"""Prints the accuracy tables of docs/figures.md from the public recordings."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

from tqdm import tqdm

from benchmarks.common.peer import peer_accuracy
from benchmarks.common.tables import print_figures, print_table
from benchmarks.control import responsiveness
from benchmarks.control.sites import score_sites
from benchmarks.control.standby import score_standby
from benchmarks.control.strength import grip_forces
from benchmarks.learning import daily, keep_up, life, upkeep
from benchmarks.learning.bursts import score_bursts
from benchmarks.learning.phases import score_phases
from benchmarks.prompted import wearer
from benchmarks.prompted.site_fitts import score_site_fitts
from benchmarks.prompted.usability import score_two_axes, score_usability
from benchmarks.sets.life_sets import EVERYONE, HELD_OUT, TUNING
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning.training import train

PAPERS = ("khezri", "khezri-single", "khezri-ann", "lm-ann")
PAPER_TASKS = ("3dc-11", "3dc-7", "biopatrec-4ch", "biopatrec-2ch", "sapsanis")


def score_task(data: Path, name: str, preset: str, limit: int | None = None) -> daily.Figures:
    """The mean over subjects, each the mean over its folds."""
    rows = []
    for subject in _progress(TASKS[name].subjects(data)[:limit], f"{name} {preset}"):
        for taught, tested in TASKS[name].folds(subject):
            scores = evaluate(train(taught, preset), tested)
            rows.append(
                {
                    "window": 100 * scores.balanced_accuracy,
                    "contraction": 100 * scores.contraction_accuracy,
                    "alarms": 100 * scores.faulty_windows / scores.windows,
                }
            )
    return daily.mean_of(rows)


def recognition(given: argparse.Namespace) -> None:
    rows = {}
    for name in given.tasks:
        ours, lda = (score_task(given.data, name, p, given.subjects) for p in ("default", "lda"))
        rows[name] = {
            "ANFIS": ours["window"],
            "LDA, same features": lda["window"],
            "ANFIS per contraction": ours["contraction"],
            "Windows with an electrode alarm": ours["alarms"],
        }
    print_table("Task", rows)


def libemg(given: argparse.Namespace) -> None:
    if given.peer is None:
        print("LibEMG was not run: give --peer, or use `make accuracy`.\n")
        return
    rows = {}
    for name in given.tasks:
        subjects = _progress(TASKS[name].subjects(given.data)[: given.subjects], f"{name} LibEMG")
        means = peer_accuracy(given.peer, ([*TASKS[name].folds(s)] for s in subjects))
        best = max(means, key=means.__getitem__)
        rows[name] = {"LibEMG's best": means[best], "with": best}
    print_table("Task", rows)


def papers(given: argparse.Namespace) -> None:
    def both(name: str, preset: str) -> str:
        figures = score_task(given.data, name, preset, given.subjects)
        return f"{figures['window']:.1f} ({figures['contraction']:.1f})"

    tasks = [name for name in given.tasks if name in PAPER_TASKS]
    rows = {name: {preset: both(name, preset) for preset in PAPERS} for name in tasks}
    print_table("Per window (per contraction)", rows)
    print_figures("Contraction state", score_phases(given.data, given.subjects))


def days(given: argparse.Namespace) -> None:
    print_table("Task", life.score_life(given.data, given.group, given.subjects, given.peer))


def bursts(given: argparse.Namespace) -> None:
    print_table("No marks, %", score_bursts(given.data, given.group, given.subjects))


def gates(given: argparse.Namespace) -> None:
    flowing = life.score_intent(given.data, given.group, given.subjects, daily.SENSITIVITIES)
    untaught = daily.score_untaught(given.data, given.subjects)
    print_table("Sensitivity", {level: {**flowing[level], **untaught[level]} for level in flowing})


def quickness(given: argparse.Namespace) -> None:
    wearers = (given.data, given.group, given.subjects)
    print_table("Task", responsiveness.score_quickness(*wearers))
    early = responsiveness.score_quickness(*wearers, responsiveness.EARLY)
    print_table("From 80 ms before the onset", early)
    print_figures("brief", responsiveness.score_brief(*wearers))


def holding(given: argparse.Namespace) -> None:
    wearers = (given.data, given.group, given.subjects)
    print_table("Wake gesture", score_standby(*wearers))
    print_table("Ignore this", upkeep.score_ignoring(*wearers))


def experience(given: argparse.Namespace) -> None:
    wearers = (given.data, given.group, given.subjects)
    print_table("Third wearing", upkeep.score_experience(*wearers))
    print_figures("A slip in a touch-up", keep_up.score_slips(*wearers))


def keeping_up(given: argparse.Namespace) -> None:
    print_table("Stream", keep_up.score_keeping_up(given.data, given.group, given.subjects))


def electrodes(given: argparse.Namespace) -> None:
    shift = daily.score_shift(given.data, given.subjects)
    print_figures("Electrodes", {**shift, **daily.score_dead_electrode(given.data, given.subjects)})


def trainer(given: argparse.Namespace) -> None:
    print_table("Guided", wearer.score_calibration(given.data, given.subjects))
    print_figures("Teaching", wearer.score_teaching(given.data, given.subjects))


def usability(given: argparse.Namespace) -> None:
    print_figures("Usability", score_usability(given.data, given.subjects))
    print_table("Two axes", score_two_axes(given.data, given.group, given.subjects))


def sites(given: argparse.Namespace) -> None:
    print_figures("One and two sites", score_sites(given.data, given.group, given.subjects))
    print_table("Fitts test", score_site_fitts(given.data, given.group, given.subjects))
    print_table("Grip force", grip_forces(given.data, given.subjects))


def _progress(items: list[Path], description: str) -> Any:
    return tqdm(items, description, leave=False, disable=None)


def main() -> None:
    parts = (recognition, libemg, days, bursts, gates, quickness, holding, experience)
    parts += (keeping_up, papers, electrodes, trainer, usability, sites)
    tables = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the sets, or their .tar.xz files")
    parser.add_argument("--peer", type=Path, help="the Python of an environment with LibEMG")
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--subjects", type=int, help="use only the first so many of each set")
    parser.add_argument(
        "--group",
        choices=(HELD_OUT, TUNING, EVERYONE),
        default=HELD_OUT,
        help="the wearers of the tasks beyond one calibration; settings were chosen on tuning",
    )
    given = parser.parse_args()
    try:
        for name in given.only:
            tables[name](given)
    except FileNotFoundError as error:
        parser.exit(2, f"error: {error.filename} is missing. docs/figures.md lists the sets.\n")


if __name__ == "__main__":
    main()
