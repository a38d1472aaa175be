"""No change of the model opens a grip, whatever the new model makes of the contraction."""

from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.control.decisions.decision import hold
from emg_prosthesis.control.decisions.grip_guard import GripGuard

ACTIONS = ["open", "pinch", "close", "open+pronation", "pronation"]


def deciding(action):
    decision = hold(0, "", ("rest",))._replace(gesture=action)
    return decision if action == "rest" else decision._replace(action=action, speed=1.0)


def passed(guard, actions):
    return [guard.filter(deciding(action)) for action in actions]


def gripping():
    guard = GripGuard()
    passed(guard, ["close"] * 5)
    return guard


@given(st.lists(st.tuples(st.sampled_from(ACTIONS), st.integers(0, 7)), max_size=20))
def test_after_a_change_the_grip_stays_until_the_wearer_has_relaxed(steps):
    guard = gripping()
    guard.model_changed()
    actions = [each for action, pause in steps for each in (action, *["rest"] * pause)]
    assert {each.action for each in passed(guard, actions)} <= {"rest", "close", "pronation"}
    assert passed(guard, ["rest"] * 8 + ["open"])[-1].action == "open"


def test_in_a_lesson_not_even_relaxing_frees_the_grip():
    guard = gripping()
    guard.in_lesson = True
    last = passed(guard, ["rest"] * 100 + ["open"])[-1]
    assert (last.action, last.reason) == ("rest", "keeping the grip")


def test_an_empty_hand_and_a_movement_under_way_are_left_alone():
    guard = GripGuard()
    guard.model_changed()
    assert passed(guard, ["close"])[0].action == "close"
    guard = GripGuard()
    guard.held = "close"
    passed(guard, ["open"])
    guard.model_changed()
    assert passed(guard, ["open"])[0].action == "open"
