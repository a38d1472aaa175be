"""A guard against regressions: the first subject of each task, a point or so below its score."""

from functools import cache

import pytest

from benchmarks.accuracy import score_task
from benchmarks.common.actions import score_actions
from benchmarks.learning import daily, life
from benchmarks.prompted import wearer
from benchmarks.prompted.usability import score_two_axes
from benchmarks.sets.life_sets import TUNING
from benchmarks.sets.tasks import TASKS
from support.subjects import folder_of

FLOORS = {
    "3dc-11": 93.5,
    "3dc-7": 94,
    "biopatrec-4ch": 99,
    "biopatrec-2ch": 95.5,
    "sapsanis": 92,
    "force": 83,
    "force-ramp": 85,
}
# Accuracy, right actions and wrong actions.
LIFE_FLOORS = {"postures": (94, 90, 4), "combined": (80, 75, 3), "fingers": (80, 70, 3)}


@pytest.fixture
def folder(data):
    """The folder that holds a set, as the benchmark is given it."""
    return lambda archive: data(archive).parent


@pytest.mark.parametrize("task", FLOORS)
def test_recognition(folder, task):
    figures = score_task(folder(TASKS[task].archive), task, "default", 1)
    assert figures["window"] > FLOORS[task]
    assert figures["alarms"] == 0


def test_unbroken_use_and_chores(data):
    folder = folder_of(data, "myo-readings", "myo-readings-more", "chores")
    chores, false, executed, delay, _ = life.score_intent(folder, TUNING, 1)[0.5].values()
    assert chores < 5
    assert false < 1
    assert executed > 85
    assert delay < 275


@pytest.mark.parametrize("task", LIFE_FLOORS)
def test_postures_pairs_and_fingers(data, task):
    figures = life_figures(data)[task]
    accuracy, right, wrong = LIFE_FLOORS[task]
    assert figures["accuracy"] > accuracy
    assert figures["right"] > right
    assert figures["wrong"] < wrong


@cache
def life_figures(data):
    folder = folder_of(data, "postures", "postures-more", "combined", "myoup")
    cases = life.other_tasks(folder, TUNING, "default", 1)
    return {case.name: score_actions(case.model, case.tested) for case in cases}


def test_two_joints_at_once_are_quicker(data):
    rows = score_two_axes(folder_of(data, "combined"), TUNING, 1)
    in_turn, at_once = (row["time of all trials, s"] for row in list(rows.values())[:2])
    assert at_once < 0.75 * in_turn


def test_untaught_gestures(folder):
    figures = daily.score_untaught(folder("3dc"), 1, [0.5])[0.5]
    assert figures["untaught windows that act, %"] < 13
    assert figures["and act rightly, %"] > 88


def test_a_turned_band(folder):
    figures = daily.score_shift(folder("ciil"), 1) | wearer.score_teaching(folder("ciil"), 1)
    assert figures["turned band"] < 70
    for cure in ("realign", "teaching each gesture once", "one prompted gesture"):
        assert figures[f"turned band, after {cure}"] > 97
    assert figures["unmoved band, after realign"] == figures["unmoved band"]


def test_a_guided_calibration(folder):
    long, usual, touched_up = wearer.score_calibration(folder("3dc"), 1).values()
    assert usual["accuracy"] > max(93, long["accuracy"] - 1.5)
    assert touched_up["accuracy"] > 92
    assert touched_up["seconds"] <= 25 < usual["seconds"] <= 62 < long["seconds"]
