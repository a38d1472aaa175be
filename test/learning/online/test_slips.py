"""A wearer who misses a prompt, or makes another gesture than the one asked for."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks.common.actions import score_actions
from benchmarks.prompted.wearer import Sitting
from benchmarks.sets import datasets
from emg_prosthesis.learning import adapt, train
from emg_prosthesis.learning.coaching.verdicts import UNCHECKED, verdicts
from emg_prosthesis.learning.online import upkeep
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.review import reviewed
from emg_prosthesis.recordings.guided.prompts import HOLD
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.subjects import biopatrec_parts, trained_subject

ALWAYS = 99
CALIBRATION = partial(calibrate, training=Training(), gestures=("open", "close", "pinch"))
RECORD_AGAIN = partial(calibrate, training=Training(), gestures=["open"], keep_others=True)


class Slipping(RecordedWearer):
    """Makes `instead` at the first so many prompts for open."""

    def __init__(self, recording, instead, times):
        super().__init__(recording)
        self.instead, self.times, self.opens, self.texts = instead, times, set(), set()

    def follow(self, prompt, now):
        self.texts.add(prompt.text)
        if (prompt.phase, prompt.gesture) == (HOLD, "open"):
            self.opens.add(prompt.trial)
            if len(self.opens) <= self.times:
                prompt = replace(prompt, gesture=self.instead)
        super().follow(prompt, now)


def sitting_of(data, instead, times):
    parts = biopatrec_parts(data)
    rests = sorted((p for p in parts if p.gestures == ("rest",)), key=lambda p: p.samples.std())
    calm = [part for part in parts if not any(part is rest for rest in rests[5:])]
    wearer = Slipping(datasets.joined(calm), instead, times)
    return Sitting(wearer, trained_subject(data)[0])


def assert_opens_and_closes(model, data):
    for name in ("open", "close"):
        figures = score_actions(model, [trained_subject(data)[1][name]])
        assert (figures["right"] > 70, figures["wrong"]) == (True, 0), name


@pytest.mark.parametrize("activity", [upkeep.touch_up, CALIBRATION], ids=["touch-up", "whole"])
def test_a_fist_at_the_prompt_for_open_is_asked_for_again(data, activity):
    sitting = sitting_of(data, "close", 1)
    assert sitting.run(activity).success
    assert "Open looked like close. Relax. Next: open." in sitting.wearer.texts
    assert_opens_and_closes(sitting.model, data)


@pytest.mark.parametrize(
    ("activity", "instead", "cause"),
    [
        (upkeep.touch_up, "close", "looked like close"),
        (upkeep.touch_up, "rest", "was not seen"),
        (CALIBRATION, "rest", "was not seen"),
        (RECORD_AGAIN, "close", "looked like close"),
    ],
)
def test_an_open_that_never_comes_keeps_what_it_had(data, activity, instead, cause):
    sitting = sitting_of(data, instead, ALWAYS)
    outcome = sitting.run(activity)
    assert not outcome.success
    assert outcome.message.startswith(f"Open {cause}, so it keeps what it had.")
    assert len(sitting.wearer.opens) > 1
    assert sitting.model.gestures[:3] == trained_subject(data)[0].gestures[:3]
    assert verdicts(sitting.model)["open"].verdict == UNCHECKED
    assert_opens_and_closes(sitting.model, data)


def test_a_calibration_in_which_open_is_always_a_fist_is_held_back(data):
    sitting = sitting_of(data, "close", ALWAYS)
    outcome = sitting.run(CALIBRATION)
    assert not outcome.success
    assert_opens_and_closes(sitting.model, data)


def test_a_first_calibration_that_could_not_open_the_hand_is_not_kept(data):
    sitting = sitting_of(data, "rest", ALWAYS)
    sitting.model = None
    assert "must be able to open" in sitting.run(CALIBRATION).message
    assert sitting.model is None


def test_recording_one_gesture_again_after_a_touch_up_calls_no_others_too_alike():
    def turned(**options):
        recording = simulated_recording(seconds=1.6, **options)
        return replace(recording, samples=np.roll(recording.samples, 2, axis=1))

    model = train(simulated_recording(efforts=(0.5, 0.6), seconds=1.6))
    model = adapt(model, turned(seed=1, efforts=(0.5,)))[0]
    assert reviewed(model).memory.review.alike, "as judged by yesterday's signal alone"
    sitting = Sitting(RecordedWearer(turned(seed=2, efforts=(0.5, 0.5, 0.5))), model)
    assert sitting.run(partial(RECORD_AGAIN, gestures=["close"])).success
    assert sitting.model.memory.review.alike == ()
    assert "close" in dict(sitting.model.memory.review.errors)
