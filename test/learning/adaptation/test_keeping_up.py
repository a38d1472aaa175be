"""Keeping up, on a real wearer's signal: a new wearing, lopsided use, chores and drift."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.common.actions import score_actions, starts_a_minute
from benchmarks.learning import keep_up
from benchmarks.sets import life_sets
from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning import save_model
from emg_prosthesis.recordings import write_recording
from support.band_wearer import band_wearer
from support.subjects import folder_of

BEARINGS = "finding its bearings"


def test_a_band_put_on_any_way_round_holds_the_hand_and_then_comes_right(data):
    wearer = band_wearer(data)
    first, later = keep_up.cycles(wearer.second, [0]), keep_up.cycles(wearer.second, [3])
    pipeline = Pipeline(wearer.model, keep_up=True)
    use = keep_up.stream_of(first, turn=4)
    decisions = pipeline.push(use.samples)
    assert {each.reason for each in decisions[:150]} == {BEARINGS}
    for label in use.contractions[:6]:
        during = [each.action for each in decisions if label.start < each.sample <= label.stop]
        assert set(during) <= {"rest", label.gesture}
    assert "The band has turned by" in str(pipeline.bearings)
    tested = [keep_up.stream_of(later, turn=4)]
    assert score_actions(wearer.model, tested)["right"] < 20
    assert score_actions(pipeline.bearings.model, tested)["right"] > 50


def test_two_gestures_among_chores_are_enough(data):
    wearer = band_wearer(data)
    figures = score_actions(
        wearer.model, [keep_up.lopsided(wearer.second, wearer.chores, 3)], keep_up=True
    )
    assert figures["right"] > 75
    assert figures["wrong"] < 3


def test_chores_leave_a_model_that_fits_as_it_was(data):
    wearer = band_wearer(data)
    chores = [replace(each, samples=each.samples[:6000]) for each in wearer.chores]
    pipeline = Pipeline(wearer.model, keep_up=True)
    pipeline.push(keep_up.stream_of([*chores, *keep_up.cycles(wearer.first, [3])[:3]]).samples)
    assert (pipeline.bearings.model, pipeline.bearings.unsure) == (wearer.model, ())


def test_a_wrong_guess_is_put_right_when_the_band_is_put_on_again(data):
    wearer, pipeline = band_wearer(data), Pipeline(band_wearer(data).model, keep_up=True)
    pieces = keep_up.cycles(wearer.first, [3])
    for turn, count in ((5, 3), (2, 5)):
        pipeline.push(keep_up.stream_of(pieces[:count], turn).samples)
        assert pipeline.bearings.turn.electrodes == pytest.approx(8 - turn, abs=0.5)


def test_it_follows_electrodes_whose_gain_creeps(data):
    wearer, gains = band_wearer(data), np.exp(0.5 * np.array([1, -1, 1, 0, -1, 1, -1, 0]))
    use = keep_up.stream_of(keep_up.cycles(wearer.first, (0, 1)))
    pipeline = Pipeline(wearer.model, keep_up=True)
    pipeline.push(use.samples * gains ** np.linspace(0, 1.2, len(use.samples)).clip(0, 1)[:, None])
    tested = keep_up.stream_of(keep_up.cycles(wearer.first, [3]))
    tested = [replace(tested, samples=tested.samples * gains)]
    before, after = (score_actions(m, tested) for m in (wearer.model, pipeline.bearings.model))
    assert after["right"] > before["right"] + 10


def test_the_wake_pulses_wake_a_turned_band_and_show_how_it_sits(data):
    wearer, pulse = band_wearer(data), [("close", 0.5), ("rest", 0.5)]
    steps = [("rest", 2), ("wrist_extension", 2), ("rest", 2), *pulse, *pulse, ("rest", 1)]
    pipeline = Pipeline(wearer.model, wake="close", keep_up=True)
    assert pipeline.push(np.roll(wearer.doing(*steps), 4, axis=1))[-1].reason != "standby"
    assert pipeline.bearings.learned == ("close",)
    decisions = pipeline.push(np.roll(wearer.doing(("wrist_flexion", 2)), 4, axis=1))
    assert {each.action for each in decisions} == {"rest", "wrist_flexion"}


def test_a_dead_electrode_does_not_leave_it_finding_its_bearings(data):
    wearer = band_wearer(data)
    samples = wearer.doing(("rest", 2), ("close", 2.5)) * (np.arange(8) != 2)
    assert Pipeline(wearer.model, keep_up=True).push(samples)[-1].action == "close"


def test_predict_never_looks_ahead_and_changes_no_file(data, cli, tmp_path):
    wearer, model, file = band_wearer(data), tmp_path / "model", tmp_path / "use.csv"
    use = keep_up.stream_of(keep_up.cycles(wearer.second, [0])[:3], turn=3)
    save_model(wearer.model, model)
    write_recording(file, use)
    stored = model.read_bytes()
    code, out, err = cli("predict", model, file, "--keep-up")
    assert (code, model.read_bytes()) == (0, stored)
    assert "has turned by" in err
    pipeline = Pipeline(wearer.model, keep_up=True)
    chunks = np.array_split(use.samples[:-500], 97)
    actions = [each.action for chunk in chunks for each in pipeline.push(chunk)]
    assert len(set(actions)) > 2
    assert [line.split(",")[2] for line in out.splitlines()[1:]][: len(actions)] == actions


def test_a_gesture_that_has_strayed_to_anothers_place_holds_the_hand(data):
    wearer = band_wearer(data, 5)
    pipeline = Pipeline(wearer.model, keep_up=True)
    pipeline.push(keep_up.stream_of(keep_up.cycles(wearer.third, (0, 3, 4))).samples)
    strayed = pipeline.bearings.unsure
    decisions = pipeline.push(keep_up.stream_of(keep_up.cycles(wearer.third, [5])).samples)
    assert 0 < len(strayed) < 4
    assert any(each.gesture in strayed and each.reason == BEARINGS for each in decisions)
    assert len({each.action for each in decisions}) > 4


def test_what_was_learned_from_long_work_is_given_up_again(data):
    wearer = band_wearer(data, 5)
    work = keep_up.stream_of(life_sets.chores(folder_of(data, "chores"), life_sets.TUNING)[2])
    assert starts_a_minute(wearer.model, [work], keep_up=True) < 2
