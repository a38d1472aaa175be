"""Every trigger with every effect, through one mechanism."""

from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np
import pytest

from emg_prosthesis.choices import GestureSettings
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import train
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor
from support.envelopes import CALIBRATION, PAUSE, envelopes, pulses
from support.subjects import trained_subject

CLOSE = ("close", 1)
MADE = {
    "double_pulse": pulses("open", 2),
    "triple_pulse": pulses("open", 3),
    "hold_open": [PAUSE, ("open", 3), PAUSE],
    "co_contraction": [PAUSE, ("both", 0.5), PAUSE],
}


@cache
def trained(preset):
    recording = envelopes([*CALIBRATION, ("both", 2), PAUSE] * 2, seed=0)
    names = {"both": "co_contraction"}
    labels = (replace(c, gesture=names.get(c.gesture, c.gesture)) for c in recording.contractions)
    return train(replace(recording, contractions=tuple(labels)), preset, envelope=True)


def actions(script, preset="two-site", **choices):
    decisions = Pipeline(trained(preset).with_choices(**choices)).push(envelopes(script).samples)
    return [action for action, _ in groupby(d.action for d in decisions if d.action != "rest")]


@pytest.mark.parametrize("preset", ["two-site", "default"])
@pytest.mark.parametrize("kind", MADE)
def test_each_trigger_does_what_the_wearer_chose_and_no_other_does(preset, kind):
    chosen = dict(zip(MADE, ("next_grip", "key", "wrist", "hook"), strict=True))
    wanted = dict(zip(MADE, ("pinch", "key", "pronation", "hook"), strict=True))[kind]
    assert actions([*MADE[kind], CLOSE], preset, **chosen)[-1] == wanted


def test_a_trigger_can_switch_standby_and_nothing_else_counts_there():
    both, twice = MADE["co_contraction"], MADE["double_pulse"]
    assert actions([*both, *twice, CLOSE], co_contraction="standby") == []
    assert actions([*both, *twice, *both, CLOSE], co_contraction="standby") == ["close"]


def test_the_wearers_own_grips_come_round_and_a_timer_returns_to_the_first():
    grips, twice = ("hook", "point"), MADE["double_pulse"]
    done = [actions([*twice * n, PAUSE, CLOSE], grip_list=grips)[-1] for n in range(3)]
    assert done == ["hook", "point", "hook"]
    assert actions([*twice, ("rest", 3), CLOSE], return_after=3.0)[-1] == "close"
    held = actions([*twice, CLOSE, ("rest", 5), CLOSE], return_after=3.0)
    assert held == ["open", "pinch"]
    with pytest.raises(EmgError, match="not grips"):
        trained("two-site").with_choices(grip_list=("open",))


@pytest.mark.parametrize("preset", ["two-site", "default"])
@pytest.mark.parametrize("kind", ["double_pulse", "triple_pulse", "co_contraction"])
def test_a_trigger_never_loosens_a_held_grip_but_open_still_does(preset, kind):
    script = [PAUSE, CLOSE, *MADE[kind]]
    assert actions(script, preset, **{kind: "next_grip"}) == ["close"]
    assert actions([*script, ("open", 1)], preset, **{kind: "next_grip"}) == ["close", "open"]


@pytest.mark.parametrize(
    ("script", "flaw"),
    [
        (pulses("open", 1), "too few"),
        (pulses("open", 2, off=0.7), "too few"),
        (pulses("open", 2, on=0.55), "too long"),
        (pulses("open", 2), ""),
    ],
)
def test_an_attempt_says_why_it_did_not_count(script, flaw):
    model = trained("two-site")
    core = Core(compile_plan(model), Spares(model), Modes())
    for frames in Extractor(model.recipe).push(envelopes(script).samples):
        core.run(frames)
    assert (core.state.heard.flaw.value, core.state.triggered) == (flaw, not flaw)


def test_any_gesture_of_a_real_wearers_anfis_can_make_the_pulses(data):
    model, unseen = trained_subject(data)
    own = (GestureSettings("wrist_extension", pulses=True),)
    script = [*pulses("wrist_extension", 2, on=0.25), CLOSE]
    samples = np.vstack([np.resize(unseen[g].samples, (round(s * 2000), 4)) for g, s in script])
    chosen = model.with_choices(gestures=own, double_pulse="tripod")
    assert Pipeline(chosen).push(samples)[-1][1:3] == ("close", "tripod")
