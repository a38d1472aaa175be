"""One file for each gesture, with pauses between the repetitions and no marks."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.learning import bursts
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning import train
from emg_prosthesis.recordings import Contraction, Recording
from emg_prosthesis.recordings.bursts import with_bursts
from support.tables import noise


def recording(efforts, rate=200, envelope=False):
    """Each of the efforts lasts a second."""
    strength = np.repeat(efforts, rate)[:, None] * [1, 0.4]
    wobble = noise(len(strength)) / 50
    hum = 5 * np.sin(2 * np.pi * 50 / rate * np.arange(len(strength)) + 1)[:, None]
    samples = 40 + 40 * strength + wobble if envelope else 512 + hum + strength * wobble
    return Recording(samples, rate, ("a", "b"), (Contraction(0, len(samples), "close", 1),))


@given(st.integers(2, 6), st.integers(1, 5), st.integers(1, 5), st.sampled_from([20, 200, 1000]))
def test_each_burst_is_a_repetition_and_the_pauses_are_rest(count, on, off, rate):
    efforts = [1] + ([12] * on + [1] * off) * count
    (found,) = with_bursts([recording(efforts, rate, envelope=rate < 100)])
    closes = [label for label in found.contractions if label.gesture == "close"]
    assert [label.repetition for label in closes] == list(range(1, count + 1))
    for label in found.contractions:
        inside = np.repeat(efforts, rate)[label.start + rate // 10 : label.stop - rate // 10]
        assert set(inside) == {12 if label.gesture == "close" else 1}
    assert f"{count} of close" in found.notes[0]


@pytest.mark.parametrize(
    "efforts", [[9] * 9, [1, 1, 9, 9, 9, 1], range(1, 12), [9, 9, 6, 6, 9, 9, 6, 9], [0] * 9]
)
def test_one_contraction_stays_as_it_is(efforts):
    whole = recording(list(efforts))
    assert with_bursts([whole])[0] is whole


def test_a_faint_gesture_is_split_if_the_others_plainly_are():
    faint, plain = recording([1, 1.9, 1.9, 1] * 3), recording([1, 9, 9, 1] * 3)
    assert with_bursts([faint])[0] is faint
    assert "rest" in with_bursts([faint, plain])[0].gestures


def test_a_file_without_pauses_among_files_with_them_is_named():
    steady, plain = recording([9] * 12), recording([1, 9, 9, 1] * 3)
    assert "No pauses were found in close" in with_bursts([steady, plain])[0].notes[0]


def test_real_recordings_with_proper_labels_stay_as_they_are(data):
    sapsanis = datasets.sapsanis(min(data("uci-sapsanis").rglob("*.mat")))
    session = min(data("myo-readings").glob("*/*-?"))
    fingers = life_sets.finger_stream(min(data("myoup").rglob("*.mat")))
    for own in (sapsanis, [datasets.myo_stream(session, n) for n in range(1, 8)], [fingers]):
        assert all(a is b for a, b in zip(own, with_bursts(own), strict=True))


def test_a_real_wearers_hand_holds_still_in_the_pauses(data):
    figures = bursts.score_task(bursts.bitalino_task(data("bursts") / "S2"))
    assert figures["right"] > 85
    assert figures["moved_at_rest"] < 1


def test_the_commands_say_what_they_found(cli, data, tmp_path):
    model, files = tmp_path / "a.model", (data("bursts") / "S2", "--pattern", "*_1000_{gesture}")
    found = json.loads(cli("inspect", *files, "--json")[1])
    assert found["gestures"] == list(found["bursts"]) == ["we", "wf", "wp", "ws"]
    assert "bursts" not in cli("inspect", *files, "--json", "--no-bursts")[1]
    _, out, err = cli("train", *files, "--exclude", "*WP,*WS", "-o", model)
    assert "rest, we, wf" in out
    _, out, told = cli("evaluate", model, *files, "--exclude", "*WP,*WS", "--json")
    assert f"{found['bursts']['we']} of we" in err
    assert f"{found['bursts']['we']} of we" in told
    assert json.loads(out)["sensitivity"]["rest"] > 0.9


@pytest.mark.parametrize("subject", ["S1", "S2", "S5"])
def test_no_contraction_is_refused_as_unfamiliar_when_the_effort_drifts(data, subject):
    taught, tested = bursts.bitalino_task(data("bursts") / subject)
    outcomes = evaluate(train(taught), tested, bursts=False).outcomes
    assert not [name for name, each in outcomes.items() if "unfamiliar" in each.missed]
