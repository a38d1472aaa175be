"""Calibrating, teaching and realigning, with a real subject standing in for the wearer."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks.learning.daily import balanced
from benchmarks.prompted.wearer import Sitting
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.evaluation import evaluate
from emg_prosthesis.learning import train
from emg_prosthesis.learning.examples import MAX_PER_GESTURE
from emg_prosthesis.learning.online import edits, teaching, upkeep
from emg_prosthesis.learning.online.calibration import POSTURES, Training, calibrate
from emg_prosthesis.recordings.guided.prompts import HOLD
from emg_prosthesis.sources.stand_ins.replay_wearer import RecordedWearer
from support.subjects import biopatrec_parts, repetitions, trained_subject


class Inattentive(RecordedWearer):
    """Sleeps through some prompts, and makes `instead` in answer to the others if it is set."""

    missed, instead = (), ""

    def follow(self, prompt, now):
        if prompt.phase == HOLD:
            gesture = "rest" if prompt.trial in self.missed else self.instead or prompt.gesture
            prompt = replace(prompt, gesture=gesture)
        super().follow(prompt, now)


@pytest.fixture
def sitting(data):
    return Sitting(Inattentive(datasets.joined(biopatrec_parts(data))), trained_subject(data)[0])


def calibration(*gestures, **options):
    return partial(
        calibrate, training=Training(), gestures=gestures, **{"repetitions": 1, **options}
    )


def test_calibration_drops_the_reaction_time_and_never_hears_a_test_repetition(sitting, data):
    outcome = sitting.run(calibration("close", "open", repetitions=2))
    assert outcome.success
    first = next(label for label in outcome.recording.contractions if label.gesture == "close")
    assert 0.25 < first.start / 2000 - (4 + 2) < 0.55
    assert {label.repetition for label in sitting.wearer.taught_with} == {0, 1}
    unseen = trained_subject(data)[1]
    assert balanced(sitting.model, [unseen[name] for name in sitting.model.gestures]) > 95
    assert set(dict(sitting.model.memory.review.errors)) == {"rest", "close", "open"}


def test_a_missed_contraction_is_asked_for_again(sitting):
    sitting.wearer.missed = (1,)
    outcome = sitting.run(calibration("close"))
    assert outcome.success
    assert [c.gesture for c in outcome.recording.contractions] == ["rest", "rest", "rest", "close"]


def test_a_gesture_that_never_comes_is_named_and_the_rest_is_kept(sitting):
    sitting.wearer.missed = (1, 2, 3)
    outcome = sitting.run(calibration("pinch", "close"))
    assert not outcome.success
    assert "Pinch was not seen, so it keeps what it had." in outcome.message
    assert set(sitting.model.gestures) == {"rest", "close", "pinch"}


def test_one_gesture_is_recorded_again_without_touching_the_others(sitting):
    before = sitting.model
    sitting.run(calibration("pinch", keep_others=True))
    assert sitting.model.gestures == before.gestures
    for name, same in (("open", True), ("pinch", False)):
        old, new = (
            m.memory.examples.values[m.memory.examples.gesture == name]
            for m in (before, sitting.model)
        )
        assert np.array_equal(old, new) == same


def test_gestures_that_are_too_alike_are_named(sitting):
    sitting.wearer.instead = "close"
    assert (
        "Too alike: close and key"
        in sitting.run(calibration("close", "key", repetitions=3)).message
    )


def test_a_new_gesture_takes_effect_at_once_and_is_learned(sitting, data):
    parts = repetitions(biopatrec_parts(data), 0, 1)
    sitting.model = train([part for part in parts if "open" not in part.gestures])
    sitting.wearer.perform("open", 0)
    while sitting.seconds < 1:
        sitting.chunk(teaching.Prompt())
    outcome = sitting.run(partial(edits.Teacher(Training()).teach, name="Open"))
    assert outcome.success
    assert outcome.rms_error <= 0.1
    seconds, first = sitting.previews[0]
    assert seconds - 1 <= 0.1
    assert "open" in first.gestures


def test_teaching_one_thing_as_another_names_the_confusion(sitting):
    sitting.wearer.instead = "close"
    outcome = sitting.teach("key", 2.0)
    assert (outcome.success, outcome.confused_with) == (False, "close")
    assert outcome.rms_error > 0.1


def test_teaching_without_a_contraction_changes_nothing(sitting):
    sitting.wearer.missed = (1,)
    outcome = sitting.teach("pinch", 2.0)
    assert (outcome.success, outcome.model) == (False, None)


def test_a_minute_on_one_gesture_spares_the_others_and_the_memory(sitting, data, monkeypatch):
    monkeypatch.setattr(teaching, "LEARNED_ERROR", 0)  # or it would stop after a second
    monkeypatch.setattr(teaching, "_UPDATE_WINDOWS", 400)
    others = [part for name, part in trained_subject(data)[1].items() if name != "pinch"]
    before = evaluate(sitting.model, others).balanced_accuracy
    sitting.teach("pinch", 60.0)
    assert sitting.seconds > 60
    assert evaluate(sitting.model, others).balanced_accuracy > before - 0.02
    assert (sitting.model.memory.examples.gesture == "pinch").sum() <= MAX_PER_GESTURE


def test_a_first_model_can_be_taught_with_no_calibration(sitting):
    sitting.model, teacher = None, edits.Teacher(Training())
    assert "Teach rest next" in sitting.run(partial(teacher.teach, name="close")).message
    sitting.run(partial(teacher.teach, name="rest"))
    assert sitting.run(partial(teacher.teach, name="close")).success


def test_one_prompted_gesture_finds_a_turned_band(data):
    parts = datasets.three_dc(data("3dc") / "Participant1", "train", datasets.THREE_DC_7)
    turned = [replace(p, samples=np.roll(p.samples, -3, axis=1)) for p in repetitions(parts, 2, 3)]
    model = train(repetitions(parts, 0, 1), ring=True)
    sitting = Sitting(RecordedWearer(datasets.joined(turned)), model)
    assert "turned by 3 electrodes" in sitting.run(edits.realign).message
    assert balanced(sitting.model, repetitions(turned, 3)) > balanced(model, turned) + 30


def test_the_usual_calibration_goes_through_the_postures_and_stops_once_it_can(sitting, data):
    prompts, follow = [], sitting.wearer.follow
    sitting.wearer.follow = lambda prompt, now: (prompts.append(prompt.text), follow(prompt, now))
    outcome = sitting.run(partial(calibrate, training=Training()))
    assert outcome.success
    assert sitting.seconds < 60
    assert set(POSTURES[:2]) <= set(prompts)
    asked = Counter(label.gesture for label in outcome.recording.contractions)
    assert min(asked.values()) == 2
    assert balanced(sitting.model, list(trained_subject(data)[1].values())) > 90


def test_eight_pairs_are_asked_for_once_each_within_half_a_minute(data):
    subject = datasets.subjects(data("combined"), "*/sub*")[0]
    taught, tested = map(life_sets.cut_out, life_sets.combined_task(subject))
    singles = train([part for part in taught if "+" not in part.gestures[0]])
    sitting = Sitting(RecordedWearer(datasets.joined(taught), datasets.joined(tested)), singles)
    pairs = list(life_sets.PAIRS.values())
    assert sitting.run(calibration(*pairs, keep_others=True, repetitions=0)).success
    assert sitting.seconds <= 30
    assert sitting.model.gestures == (*singles.gestures, *pairs)
    assert balanced(sitting.model, tested) > 75


def test_a_touch_up_of_six_gestures_takes_under_25_s_and_mends_changed_gains(sitting, data):
    today = [replace(p, samples=p.samples * [0.4, 1.8, 1, 0.6]) for p in biopatrec_parts(data)]
    stale, sitting.wearer = sitting.model, RecordedWearer(datasets.joined(today))
    assert sitting.run(upkeep.touch_up).success
    assert sitting.seconds <= 25
    tested = repetitions(today, 2)
    assert balanced(sitting.model, tested) > max(90, balanced(stale, tested) + 5)


def test_a_touch_up_that_nobody_follows_is_refused(sitting):
    sitting.wearer.instead = "rest"
    with pytest.raises(EmgError, match="that each gesture was made"):
        sitting.run(upkeep.touch_up)


def test_the_wrong_key_is_held_back_and_never_shown_to_the_hand(sitting):
    before, sitting.wearer.instead = sitting.model, "close"
    outcome = sitting.teach("open")
    assert (sitting.model, outcome.held_back.looked_like) == (before, "close")
    assert "confirm" in outcome.message
    assert not sitting.previews
