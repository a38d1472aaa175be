"""A wearer's own settings: what they do to decisions, and that they last."""

import json
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pytest

from benchmarks.prompted.wearer import AtOnce
from emg_prosthesis._support.controls import (
    Pick,
    Several,
    Slider,
    check_choices,
    choice,
    described,
    grips_named,
    with_values,
)
from emg_prosthesis.choices import Choices, GestureSettings, OwnPose
from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online import choosing, edits
from emg_prosthesis.learning.online.calibration import Training
from emg_prosthesis.learning.online.coach import Coach
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.packing import pack, unpack
from support.subjects import biopatrec_parts, repetitions, trained_subject, unbroken

MUG = OwnPose("mug", (("index_mcp", 0.5),))


def with_settings(model, *settings):
    return model.with_choices(gestures=settings)


def decisions(data, gesture, *settings):
    model, unseen = trained_subject(data)
    samples = unbroken([unseen["rest"], unseen[gesture]]).samples
    return Pipeline(with_settings(model, *settings)).push(samples)


def moving(decisions):
    return [each for each in decisions if each.action != "rest"]


def test_a_gesture_that_is_off_holds_and_says_why_while_the_others_go_on(data):
    off = GestureSettings("close", enabled=False)
    held = decisions(data, "close", off)
    assert not moving(held) and held[-1][1:3] == ("close", "rest")
    assert held[-1].reason == "switched off"
    assert len(moving(decisions(data, "open", off))) == len(moving(decisions(data, "open"))) > 40


@pytest.mark.parametrize("factor", [0.25, 2.0])
def test_a_speed_scales_that_gesture_up_to_the_hands_limit(data, factor):
    usual = np.array([each.speed for each in decisions(data, "close")])
    own = [each.speed for each in decisions(data, "close", GestureSettings("close", speed=factor))]
    assert own == pytest.approx(np.minimum(factor * usual, 1))


def test_a_threshold_changes_only_its_own_gesture(data):
    strict, easy = (GestureSettings("close", sensitivity=level) for level in (0.0, 1.0))
    counts = [len(moving(decisions(data, "close", *own))) for own in ([strict], [easy])]
    assert counts[0] < counts[1]
    assert len(moving(decisions(data, "open", strict))) == len(moving(decisions(data, "open")))


def test_a_pair_follows_its_parts_and_has_a_switch_of_its_own(data):
    model, unseen = trained_subject(data)
    pair = "close+pronation"
    model = replace(model, gestures=tuple(pair if g == "close" else g for g in model.gestures))

    def speeds(*settings):
        return Pipeline(with_settings(model, *settings)).push(unseen["close"].samples)[-1].speeds

    slow = speeds(GestureSettings("close", enabled=False), GestureSettings(pair, speed=0.5))
    assert slow == {"pronation": pytest.approx(speeds()["pronation"] / 2)}
    assert speeds(GestureSettings(pair, enabled=False)) == {}


def test_settings_are_saved_undone_and_kept_by_a_calibration(data):
    coach, outcomes = Coach(Profiles(), "anna", trained_subject(data)[0], AtOnce(), id), []

    def ask(activity, **arguments):
        coach.start(partial(activity, **arguments), outcomes.append)
        return outcomes[-1].message

    def saved():
        return Profiles().load("anna").choices

    ask(choosing.choose, gesture="Close", values={"label": " Fist "})
    ask(choosing.set_pose, pose=MUG, gesture="close")
    both = Choices((GestureSettings("close", "Fist", grip="mug"),), (MUG,))
    assert saved() == both
    again = Training().model(repetitions(biopatrec_parts(data), 2), coach.model, False)
    assert again.choices == both
    for label in ("fist", "FIST ", "rest"):
        assert "Another gesture is called" in ask(
            choosing.choose, gesture="open", values={"label": label}
        )
    with pytest.raises(EmgError, match="is called fist"):
        choosing.check_new_names(coach.model, ["Fist"])
    claw = {"gesture": "open", "values": {"grip": "claw"}}
    assert "no grip claw" in ask(choosing.choose, **claw, grips=["open"])
    assert "Did you mean speed?" in ask(choosing.choose, gesture="open", values={"sped": 1})
    ask(choosing.set_pose, pose=OwnPose("mug", ()), built_in=["mug"])
    assert saved() == Choices(both.gestures)
    assert ask(coach.undo) == "Undid removing the pose mug."
    ask(choosing.set_pose, pose=OwnPose("mug", ()))
    assert saved() == Choices((GestureSettings("close", "Fist"),))
    ask(edits.drop_gesture, name="close")
    assert saved() == Choices()
    ask(coach.undo), ask(coach.undo)
    assert saved() == both


@pytest.mark.parametrize(
    "fields",
    [
        {"speed": np.nan},
        {"speed": 0.0},
        {"sensitivity": 2.0},
        {"label": "a\n"},
        {"enabled": "no"},
        {"speed": True},
        {"gesture": "rest"},
        {"gesture": "close+pronation", "grip": "key"},
    ],
)
def test_bad_settings_are_refused(fields):
    with pytest.raises(EmgError):
        GestureSettings(**{"gesture": "close", **fields})


def test_a_new_row_of_the_table_is_checked_stored_and_described_with_no_other_code():
    @dataclass(frozen=True)
    class Later:
        grips: tuple[str, ...] = choice(("close",), Several("Grips", Pick("Grip", {}, True), 1, 3))
        timer: float | None = choice(None, Slider("Timer", 1, 60, unit="s", optional="Go back"))

        def __post_init__(self):
            check_choices(self)

    later = with_values(Later(), json.loads('{"grips": ["key", "pinch"], "timer": 5}'))
    assert later == Later(("key", "pinch"), 5.0) and grips_named(later) == {"key", "pinch"}
    assert unpack(Later, json.loads(json.dumps(pack(later, bytearray()))), b"") == later
    assert json.loads(json.dumps(described(Later)))["grips"]["each"]["kind"] == "pick"
    for values in ({"grips": []}, {"grips": "key"}, {"grips": [1]}, {"timer": 61}):
        with pytest.raises(EmgError, match="cannot be"):
            with_values(later, values)
