"""Teaching a model to hold the hand through a real chore."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.common.actions import score_actions, starts_a_minute
from benchmarks.learning import next_day
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.control.state import Situation
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import adapt, load_model, train
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.learning.training import with_ignored
from emg_prosthesis.recordings import write_recording
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor, join_frames
from support.band_wearer import JUMPY, band_wearer
from support.subjects import biopatrec_parts, unbroken


def test_the_next_minute_of_a_chore_is_ignored_and_the_gestures_stay(data):
    wearer = band_wearer(data, JUMPY)
    chore = wearer.chores[2]
    heard, unheard = (replace(chore, samples=half) for half in np.array_split(chore.samples, 2))
    model = with_ignored(wearer.model, heard)
    before, after = (starts_a_minute(m, [unheard], sensitivity=1) for m in (wearer.model, model))
    assert after < before / 3
    assert "ignored" in {each.reason for each in Pipeline(model).push(unheard.samples)}
    tested = next_day.later_cycles(wearer.first)
    assert score_actions(model, tested)["right"] > score_actions(wearer.model, tested)["right"] - 2
    assert adapt(model, next_day.touch_up(wearer.second))[0].thresholds.veto is not None


def test_train_takes_a_recording_to_ignore(data, cli, tmp_path):
    wearer = band_wearer(data)
    write_recording(tmp_path / "taught.csv", unbroken(next_day.touch_up(wearer.first, 3)))
    write_recording(tmp_path / "chore.csv", wearer.chores[0])
    words = ("train", tmp_path / "taught.csv", "--ignore", tmp_path / "chore.csv")
    assert cli(*words, "-o", tmp_path / "model")[0] == 0
    assert load_model(tmp_path / "model").thresholds.veto is not None


def test_signal_that_moves_nothing_cannot_be_ignored(data):
    parts = biopatrec_parts(data)
    with pytest.raises(EmgError, match="nothing to learn"):
        train(parts, ignore=[part for part in parts if part.gestures == ("rest",)])


def test_a_chore_that_goes_on_past_its_minute_moves_nothing(data):
    wearer, calibrating = band_wearer(data), Situation(halt=Reason.CALIBRATING)
    # Carrying a bag by its handle is a steady effort that looks like a fist.
    carrying = wearer.doing(("rest", 1), ("close", 7.5))
    taught = with_ignored(wearer.model, replace(wearer.chores[0], samples=carrying))
    frames = join_frames(list(Extractor(taught.recipe).push(carrying)))
    old, new = ((compile_plan(m), Spares(m, Overrides())) for m in (wearer.model, taught))
    assert Core(*old, Modes()).run(frames)[200].action == "close"
    core = Core(*old, Modes())
    core.run(frames[:200], calibrating)
    core.use(*new)
    assert {each.action for each in core.run(frames[200:])} == {"rest"}
