"""A guard against regressions: the first subject of each task, a point or so below its score."""

import pytest

from benchmarks import daily, wearer
from benchmarks.accuracy import score_task
from benchmarks.tasks import TASKS

FLOORS = {
    "3dc-11": 93.5,
    "3dc-7": 94,
    "biopatrec-4ch": 99,
    "biopatrec-2ch": 95.5,
    "sapsanis": 92,
    "force": 83,
    "force-ramp": 85,
}


@pytest.fixture
def folder(data):
    """The folder that holds a set, as the benchmark is given it."""
    return lambda archive: data(archive).parent


@pytest.mark.parametrize("task", FLOORS)
def test_recognition(folder, task):
    figures = score_task(folder(TASKS[task].archive), task, "default", 1)
    assert figures["window"] > FLOORS[task]
    assert figures["alarms"] == 0


def test_unbroken_use(folder):
    false, executed, delay = daily.score_streams(folder("myo-readings"), 1, [0.5])[0.5].values()
    assert false < 1
    assert executed > 85
    assert delay < 275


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
    guided, _, behind, seconds = wearer.score_calibration(folder("3dc"), 1).values()
    assert guided > 93
    assert behind < 2
    assert seconds <= 120
