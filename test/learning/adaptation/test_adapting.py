"""A model on the next wearing, with real recordings of both days."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.common.actions import score_actions
from benchmarks.control import streams
from benchmarks.learning import keep_up, next_day
from benchmarks.learning.daily import balanced
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import adapt, load_model, train
from emg_prosthesis.learning.adaptation.memory import MOST_WEARINGS
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.recordings import read_recording, write_recording
from support.band_wearer import band_wearer
from support.subjects import biopatrec_parts, folder_of, repetitions, unbroken

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "format-1"


def unlabelled(samples):
    return replace(datasets.contraction(samples, streams.RATE, "rest", 0), contractions=())


def turned(recordings, by=3):
    return [replace(each, samples=np.roll(each.samples, by, axis=1)) for each in recordings]


@pytest.mark.parametrize("labelled", [True, False], ids=["touch-up", "unlabelled"])
def test_a_band_put_on_anew_and_turned_works_again(data, labelled):
    wearer = band_wearer(data)
    today = (
        next_day.touch_up(wearer.second) if labelled else [next_day.unlabelled_use(wearer.second)]
    )
    tested = turned(next_day.later_cycles(wearer.second))
    model, report = adapt(wearer.model, turned(today))
    stale, fresh = (score_actions(each, tested) for each in (wearer.model, model))
    assert stale["accuracy"] < 50
    assert stale["wrong"] < 5, "a stale model holds the hand"
    assert fresh["accuracy"] > 85
    assert fresh["right"] > 70
    assert fresh["wrong"] < 5
    assert (report.labelled, report.unseen) == (labelled, ())
    assert "The band has turned by" in str(report)


@pytest.mark.parametrize("labelled", [True, False], ids=["touch-up", "unlabelled"])
def test_a_model_that_still_fits_is_not_spoiled(data, labelled):
    wearer = band_wearer(data)
    today = next_day.touch_up(wearer.first) if labelled else next_day.unlabelled_use(wearer.first)
    model, report = adapt(wearer.model, today)
    tested = next_day.later_cycles(wearer.first)
    assert report.turned == 0
    assert balanced(model, tested) > balanced(wearer.model, tested) - 2


SENSELESS = {
    "only rest": (lambda w: w.doing(("rest", 40)), "no contraction"),
    "one gesture": (lambda w: w.doing(*[("rest", 3), ("close", 3)] * 6), "only one gesture"),
    "noise": (lambda w: np.random.default_rng(0).normal(0, 20, (8000, 8)), "noise"),
    "silence": (lambda w: np.zeros((8000, 8)), "faulty"),
    "other channels": (lambda w: w.doing(("rest", 3), ("close", 3))[:, :6], "8 channels"),
    "too short": (lambda w: w.doing(("close", 0.1)), "too short"),
}


@pytest.mark.parametrize("name", SENSELESS)
def test_signal_that_makes_no_sense_is_refused_with_the_reason(data, name):
    wearer, (make, reason) = band_wearer(data), SENSELESS[name]
    with pytest.raises(EmgError, match=reason):
        adapt(wearer.model, unlabelled(make(wearer)))


def test_chores_are_not_taken_for_the_gestures(data):
    wearer = band_wearer(data, 3)
    for chore in wearer.chores:
        with pytest.raises(EmgError, match="touch-up"):
            adapt(wearer.model, chore)


def test_gestures_that_follow_each_other_with_no_rest_are_told_apart(data):
    subject = datasets.subjects(data("ciil"), "*/subject*")[8]
    model = train(datasets.ciil(subject, "training"), ring=True)
    use = unlabelled(unbroken(datasets.ciil(subject, "trial_1")).samples)
    assert balanced(adapt(model, use)[0], datasets.ciil(subject, "trial_2")) > 95


def test_a_touch_up_of_one_gesture_or_of_no_gesture_is_refused(data):
    wearer = band_wearer(data)
    parts = next_day.touch_up(wearer.second)
    with pytest.raises(EmgError, match="shows only wrist_flexion"):
        adapt(wearer.model, parts[:2])
    with pytest.raises(EmgError, match="all look alike"):
        adapt(wearer.model, [replace(part, samples=parts[0].samples) for part in parts])


def test_the_memory_of_earlier_days_is_bounded_and_stored(data):
    wearer = band_wearer(data)
    model, sizes = wearer.model, []
    for session in (wearer.second, wearer.third) * 3:
        model, report = adapt(model, next_day.touch_up(session))
        sizes.append(len(model_bytes(model)))
    assert report.wearings > 1
    assert len(parse_model(model_bytes(model), "it").memory.earlier) == MOST_WEARINGS
    assert sizes[-1] < 1.05 * sizes[-2]


def test_separate_electrodes_whose_gains_have_changed(data):
    parts = biopatrec_parts(data)
    model = train(repetitions(parts, 0))
    today = [replace(part, samples=part.samples * [0.4, 1.8, 1, 0.6]) for part in parts]
    tested = repetitions(today, 2)
    adapted = adapt(model, repetitions(today, 1))[0]
    assert balanced(adapted, tested) > max(90, balanced(model, tested) + 5)


def test_envelope_electrodes_on_the_next_day(data):
    folder = folder_of(data, "postures") / "postures" / "data"
    before, today = (
        life_sets.posture_stream(next(folder.glob(f"user_1_day_{day}_posture_1.mat")))
        for day in (7, 8)
    )
    model = train(life_sets.cut_out([life_sets.only(before, (1, 2, 3))]))
    touch_up, tested = (life_sets.cut_out([life_sets.only(today, k)]) for k in ([1], [5, 6, 7]))
    assert balanced(adapt(model, touch_up)[0], tested) > balanced(model, tested)


def test_a_model_of_format_1_adapts_and_one_without_examples_says_why_not():
    model = load_model(FORMAT_1 / "models" / "band.default.emg")
    recording = read_recording(FORMAT_1 / "band.csv")
    today = turned([recording], 2)
    assert balanced(adapt(model, today)[0], today) > balanced(model, today) + 30
    with pytest.raises(EmgError, match="keeps no examples"):
        adapt(load_model(FORMAT_1 / "models" / "pair.ulkir.emg"), recording)


def test_the_command_says_what_it_found_and_overwrites_nothing(data, cli, tmp_path):
    wearer, paths = band_wearer(data), [tmp_path / name for name in ("old", "today.csv", "new")]
    paths[0].write_bytes(stored := model_bytes(wearer.model))
    write_recording(paths[1], unbroken(next_day.touch_up(wearer.second)))
    code, said, _ = cli("adapt", *paths[:2], "-o", paths[2])
    assert code == 0
    assert "Found rest, wrist_flexion" in said
    assert load_model(paths[2]).gestures == wearer.model.gestures
    assert "--force" in cli("adapt", *paths[:2], "-o", paths[0])[2]
    write_recording(quiet := tmp_path / "quiet.csv", unlabelled(wearer.doing(("rest", 30))))
    assert cli("adapt", paths[0], quiet, "-o", paths[0], "--force")[0] != 0
    assert paths[0].read_bytes() == stored


def test_a_fist_in_place_of_another_gesture_is_left_out_and_named(data):
    wearer = band_wearer(data)
    model, report = adapt(wearer.model, keep_up.touch_up_with_slip(wearer.second, "pronation"))
    assert str(report).startswith("Pronation looked like close, and was left out.")
    fists = keep_up.stream_of(keep_up.cycles(wearer.second, (3, 4, 5), ["close"]))
    assert score_actions(model, [fists])["wrong"] == 0


def test_rounds_of_unlabelled_use_are_never_built_on_each_other(data):
    wearer = band_wearer(data)
    model, use = wearer.model, next_day.unlabelled_use(wearer.first)
    for _ in range(3):
        model = adapt(model, use)[0]
    assert len(model.memory.earlier) == 1
    assert not model.memory.earlier[0].guessed.any()
    assert model.memory.examples.guessed.all()
    assert len(set(model.memory.examples.contraction)) < 70, "one calibration and one recording"


def test_a_model_that_was_touched_up_still_adapts_to_ordinary_use(data):
    wearer = band_wearer(data, 2)
    touched_up = adapt(wearer.model, next_day.touch_up(wearer.second))[0]
    model = adapt(touched_up, next_day.unlabelled_use(wearer.third))[0]
    assert score_actions(model, next_day.later_cycles(wearer.third))["right"] > 80
