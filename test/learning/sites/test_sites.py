"""Calibrating one or two sites, and what they then do."""

from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np
import pytest

from benchmarks.control.sites import score_sites, wearer_of
from benchmarks.prompted.wearer import Sitting
from benchmarks.sets.datasets import joined
from benchmarks.sets.life_sets import TUNING, myo_wearers
from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import cross_validate
from emg_prosthesis.learning import train
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.recordings import write_recording
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer
from support.envelopes import CALIBRATION, PAUSE, envelopes, pulses
from support.subjects import biopatrec_parts, folder_of, unbroken

CLOSE, OPEN, LONG_PAUSE = ("close", 1), ("open", 1.5), ("rest", 2)


def trained(preset="two-site", rate=100, **choices):
    model = train(on_sites(envelopes(CALIBRATION, rate, seed=0), preset), preset, envelope=True)
    return parse_model(model_bytes(model.with_choices(**choices)), "it")


def on_sites(recording, preset):
    if preset == "two-site":
        return recording
    return replace(recording, samples=recording.samples[:, :1], channels=("flexor",))


def play(model, script):
    recording = on_sites(envelopes(script, round(model.rate)), model.setup.preset)
    return Pipeline(model).push(recording.samples)


def movements(decisions):
    return [action for action, _ in groupby(d.action for d in decisions) if action != "rest"]


@pytest.mark.parametrize("rate", [10, 20, 100, 500])
def test_two_sites_close_open_and_change_grip_at_any_rate(rate):
    script = [PAUSE, CLOSE, PAUSE, OPEN, *pulses("open", 2), CLOSE]
    done = movements(play(trained(rate=rate), script))
    assert (done[:2], done[-1]) == (["close", "open"], "pinch")


@pytest.mark.parametrize("preset", ["two-site", "ulkir"])
def test_the_leads_may_be_either_way_round(cli, tmp_path, preset):
    recording = envelopes(CALIBRATION)
    swapped = replace(recording, samples=recording.samples[:, ::-1], channels=("a0", "a1"))
    write_recording(tmp_path / "swapped.csv", swapped)
    said = cli("train", tmp_path / "swapped.csv", "-o", tmp_path / "model", "--preset", preset)[1]
    assert "Flexor: a1. Extensor: a0." in said
    assert cross_validate(numbered(swapped), preset, folds=2).balanced_accuracy > 0.95


def numbered(recording):
    labels = (replace(c, repetition=n // 4 % 2) for n, c in enumerate(recording.contractions))
    return replace(recording, contractions=tuple(labels))


def test_muscles_that_cannot_be_told_apart_are_refused():
    recording = envelopes(CALIBRATION)
    alike = recording.samples.sum(axis=1, keepdims=True) * [1, 0.5]
    with pytest.raises(EmgError, match=r"look alike.*one-site"):
        train(replace(recording, samples=alike), "two-site")
    with pytest.raises(EmgError, match="too little of open"):
        train(envelopes(CALIBRATION[:3]), "two-site")
    with pytest.raises(EmgError, match="stronger in open than at rest"):
        train(envelopes([*CALIBRATION[:3], ("open", 2, 0)]), "two-site")
    tense = recording.samples * [1, 0.2] + [0, 1000]
    with pytest.raises(EmgError, match="extensor is hardly stronger in open"):
        train(replace(recording, samples=tense), "two-site", envelope=True)


def test_a_mamdani_preset_refuses_a_file_of_grasps_alone(data):
    grasps = [
        part for part in biopatrec_parts(data) if part.gestures[0] in ("rest", "close", "pinch")
    ]
    with pytest.raises(EmgError, match="grips but no opening"):
        train(unbroken(grasps), "ulkir")


def test_each_site_has_a_threshold_and_a_gain():
    faint = [PAUSE, ("close", 1, 0.15), PAUSE, ("open", 1.5, 0.15)]
    assert movements(play(trained(), faint)) == []
    for own in (GestureSettings("close", threshold=0.1), GestureSettings("open", gain=2.0)):
        assert movements(play(trained(gestures=(own,)), faint)) == [own.gesture]


def test_one_site_closes_and_opens_in_turn_and_a_nudge_goes_the_same_way():
    nudges = [("close", 0.4), ("rest", 0.6)] * 3
    script = [PAUSE, *nudges, LONG_PAUSE, *nudges, LONG_PAUSE, CLOSE]
    assert movements(play(trained("one-site"), script)) == ["close"] * 3 + ["open"] * 3 + ["close"]


def test_a_twitch_takes_no_turn():
    script = [PAUSE, CLOSE, LONG_PAUSE, ("close", 0.05), LONG_PAUSE, CLOSE]
    assert movements(play(trained("one-site"), script))[-1] == "open"


def test_a_slow_rise_closes_and_a_fast_one_opens():
    slow = [("close", 0.1, effort) for effort in np.linspace(0.1, 1, 10)]
    script = [PAUSE, *slow, LONG_PAUSE, *slow, LONG_PAUSE, CLOSE]
    assert movements(play(trained("one-site", one_site="rise"), script)) == [
        "close",
        "close",
        "open",
    ]


@pytest.mark.parametrize("loss", [None, "gap", np.nan, 0.0])
def test_relaxing_opens_only_if_chosen_and_a_lost_signal_is_never_relaxing(loss):
    samples = envelopes([PAUSE, CLOSE, ("rest", 3)]).samples[:, :1]
    assert movements(Pipeline(trained("one-site")).push(samples)) == ["close"]
    if isinstance(loss, float):
        samples[240:300] = loss
    relaxing = Pipeline(trained("one-site", one_site="relax"))
    done = movements(relaxing.push(samples, [255] * (loss == "gap")))
    assert done == (["close", "open"] if loss is None else ["close"])


def test_real_wearers_are_followed_quickly(data):
    folder = folder_of(data, "myo-readings", "myo-readings-more", "chores")
    figures = list(score_sites(folder, TUNING, limit=3, with_chores=False).values())
    _, executed, delay, nudged, *_ = figures
    assert executed >= 95 and delay <= 150 and nudged >= 85


@pytest.mark.parametrize("preset", ["one-site", "two-site"])
def test_a_guided_calibration_takes_under_20_seconds(data, preset):
    wearer = wearer_of(
        myo_wearers(folder_of(data, "myo-readings", "myo-readings-more"), TUNING)[0][0]
    )
    sitting = Sitting(RecordedWearer(joined(wearer.taught), joined(wearer.tested)))
    outcome = sitting.run(partial(calibrate, training=Training(preset=preset)))
    assert outcome.model.setup.preset == preset, outcome.message
    assert sitting.seconds < 20


def test_a_muscle_that_wavers_at_rest_never_changes_the_grip(data):
    folder = folder_of(data, "myo-readings", "myo-readings-more")
    for session in myo_wearers(folder, TUNING)[0]:
        wearer = wearer_of(session)
        model = train(wearer.taught, "two-site")
        for recording in (*wearer.taught, *wearer.tested):
            assert set(movements(Pipeline(model).push(recording.samples))) <= {"close", "open"}
