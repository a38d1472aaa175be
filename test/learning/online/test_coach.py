from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks.prompted.wearer import AtOnce
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.online import choosing, edits
from emg_prosthesis.learning.online.calibration import Training, calibrate
from emg_prosthesis.learning.online.coach import CALIBRATING, Coach
from emg_prosthesis.learning.online.filing import Filing
from emg_prosthesis.learning.online.pause import LONGEST_SECONDS, READY_SECONDS
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.session import Chunk
from support.band_wearer import band_wearer
from support.subjects import trained_subject


@pytest.fixture
def coach(data):
    handed = []
    coach = Coach(Profiles(), "anna", trained_subject(data)[0], AtOnce(), handed.append)
    coach.handed = handed
    return coach


def ask(coach, activity, **arguments):
    outcomes = []
    coach.start(partial(activity, **arguments), outcomes.append)
    return outcomes[0]


def test_each_change_is_handed_over_saved_and_can_be_undone(coach):
    assert ask(coach, edits.drop_gesture, name="pinch").success
    assert "pinch" not in {*coach.handed[-1].gestures, *Profiles().load(Profiles().last()).gestures}
    assert ask(coach, coach.undo).success
    assert "pinch" in {*coach.handed[-1].gestures} & {*Profiles().load("anna").gestures}
    assert ask(coach, coach.undo).message == "There is nothing to undo."


def test_a_recording_takes_in_nothing_while_it_is_paused_and_ends_if_nobody_returns(coach, data):
    outcomes, rest = [], trained_subject(data)[1]["rest"].samples[:200]
    coach.start(partial(calibrate, training=Training()), outcomes.append, CALIBRATING)
    for step in range(3):
        coach.feed(Chunk(rest, 200 * step, 2000.0), step / 10)
    left = coach.prompt.seconds_left
    assert coach.pause(True, 1.0)
    for step in range(3, 100):
        coach.feed(Chunk(rest, 200 * step, 2000.0), step / 10)
    assert coach.prompt.text == "Paused." and coach.session.prompt.seconds_left == left
    coach.pause(False, 10.0)
    coach.feed(Chunk(rest, 30_000, 2000.0), 10.0 + READY_SECONDS)
    assert coach.prompt.seconds_left == pytest.approx(left - 0.1)
    coach.pause(True, 20.0)
    coach.feed(None, 21.0 + LONGEST_SECONDS)
    assert "stayed hidden" in outcomes[0].message and not coach.pause(True, 200.0)


def test_a_lost_signal_ends_a_lesson_and_brings_the_old_model_back(coach, data):
    before, outcomes = coach.model, []
    coach.start(partial(edits.Teacher(Training()).teach, name="key"), outcomes.append)
    samples = trained_subject(data)[1]["close"].samples[:, ::-1]  # like no gesture that it knows
    for start in range(0, 1000, 50):
        coach.feed(Chunk(samples[start : start + 50], start, 2000.0), start / 2000)
    assert "key" in coach.handed[-1].gestures
    coach.feed(None, 10.0)
    assert "No EMG is arriving" in outcomes[0].message
    assert coach.handed[-1] is coach.model is before
    assert Profiles().names() == []


def test_profiles_are_never_overwritten_by_another(coach):
    assert ask(coach, Filing(coach).save_profile, name="<i>Zoë & co").success
    assert ask(coach, Filing(coach).save_profile, name="ben").success
    assert "exists already" in ask(coach, Filing(coach).save_profile, name="<i>Zoë & co").message
    assert ask(coach, Filing(coach).load_profile, name="new").success
    assert coach.model is coach.handed[-1] is None
    assert Profiles().names() == ["<i>Zoë & co", "ben"]


def test_a_damaged_profile_is_refused_and_the_model_stays(coach):
    ask(coach, Filing(coach).save_profile, name="ben")
    path = Profiles().folder / "ben" / "model.emg"
    path.write_bytes(path.read_bytes()[:-1])
    before = coach.model
    assert "is damaged" in ask(coach, Filing(coach).load_profile, name="ben").message
    assert coach.model is before


@pytest.mark.parametrize("name", ["", "..", "../x", "/tmp/x", "a\\b", ".hidden", "a\0", "x" * 99])
def test_a_name_cannot_leave_the_profile_folder(coach, name):
    with pytest.raises(EmgError, match="cannot be a profile's name"):
        Profiles().save(name, coach.model)


def test_each_hand_remembers_its_own_profile_but_never_the_demo(coach):
    Profiles("/left").save("anna", coach.model)
    Profiles().save("demo", replace(coach.model))
    assert [Profiles(hand).last() for hand in ("/left", "/right", "/")] == [
        "anna",
        "right",
        "default",
    ]


def test_what_keeping_up_learns_is_used_but_not_stored_and_one_undo_takes_it_back(data):
    wearer, handed = band_wearer(data), []
    taught = wearer.model.with_choices(keep_up=True)
    coach = Coach(Profiles(), "anna", taught, AtOnce(), handed.append)
    coach.begin()
    assert len(handed[-1].unsure) == 7
    steps = [step for name in ("close", "wrist_extension") for step in (("rest", 2), (name, 2))]
    use = np.roll(wearer.doing(*steps, ("rest", 1)), 3, axis=1)
    coach.hear(Chunk(use, 0, 200.0), asleep=False)
    learned = handed[-1].recognizer
    assert learned is not taught.recognizer
    assert ask(coach, coach.undo).message == "Undid all that keeping up had learned."
    assert handed[-1].recognizer is taught.recognizer
    coach.hear(Chunk(use, 0, 200.0), asleep=False)
    learned = handed[-1].recognizer
    assert ask(coach, choosing.set_sensitivity, level=0.25).success
    assert (handed[-1].recognizer, handed[-1].choices.sensitivity) == (learned, 0.25)
    assert not Profiles().load("anna").memory.examples.guessed.any()
