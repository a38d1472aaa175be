"""The safety rules of the last step, with time as an argument."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.limits import limited_step
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.base import Reading
from emg_prosthesis.hands.simulators.virtual import VirtualHand
from emg_prosthesis.hands.supervisor import RELEASE_SPEED, TICK_SECONDS, Supervisor

JOINTS = load_joints()
FINGER = JOINTS.names.index("index_mcp")


class Sluggish(VirtualHand):
    """A real hand whose motors manage only `pace` radians a second, and meet an object."""

    real = measured = True

    def __init__(self, pace, obstacle=math.inf):
        super().__init__(HandSettings())
        self.pace, self.obstacle, self.at, self.then = pace, obstacle, np.zeros(18), 0.0

    def read(self, now):
        reach, self.then = self.pace * (now - self.then), now
        self.at = np.minimum(
            self.at + np.clip(self._position - self.at, -reach, reach), self.obstacle
        )
        strain = (self._position - self.at) * (self.at >= self.obstacle)
        return Reading(self.at, load=strain / 0.1)


class Run:
    def __init__(self, hand=None, enable=True):
        self.supervisor, self.now = Supervisor(hand or VirtualHand(HandSettings()), enable), 0.0
        self.supervisor.step(0.0)

    @property
    def angle(self):
        return self.supervisor.position[FINGER]

    def send(self, *points, delay=0.0, names=("index_mcp",)):
        self.supervisor.follow(names, [(t, [a]) for t, a in points], self.now, delay)
        self.supervisor.step(self.now)

    def wait(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.now = min(self.now + TICK_SECONDS, end)
            self.supervisor.step(self.now)
        return self.angle

    def stream(self, target, count):
        for _ in range(count):
            self.now += 0.025
            self.send((0.1, target))


def slow_profile():
    hand = VirtualHand(HandSettings())
    hand.joints = dataclasses.replace(JOINTS, speed=JOINTS.speed / 4)
    return hand


def test_passes_each_point_on_time():
    run = Run()
    run.send((1.0, 1.0), (2.0, 0.5), delay=0.5)
    assert [run.wait(0.5) for _ in range(6)] == pytest.approx([0, 0.5, 1, 0.75, 0.5, 0.5])
    assert not run.supervisor.moving


def test_joints_may_come_in_any_order():
    run = Run()
    run.supervisor.follow(["ring_dip", "wrist_flexion"], [(0.0, [0.3, -0.2])], 0.0)
    run.wait(1)
    moved = {n: a for n, a in zip(JOINTS.names, run.supervisor.position, strict=True) if a}
    assert moved == {"ring_dip": 0.3, "wrist_flexion": -0.2}


def test_a_command_moves_the_hand_in_the_step_that_receives_it():
    run = Run()
    run.now += 0.025
    run.send((0.1, 0.1))
    assert run.angle == pytest.approx(0.025)


@pytest.mark.parametrize("hand", [lambda: None, slow_profile, lambda: Sluggish(0.5)])
@pytest.mark.parametrize("ending", ["silence", "stop", "empty"])
def test_the_hand_is_still_within_250_ms_even_if_it_lags(hand, ending):
    run = Run(hand())
    run.stream(1.5, 8)
    before = run.angle
    if ending == "stop":
        run.supervisor.stop()
    elif ending == "empty":
        run.send()
    after = run.wait(0.25 if ending == "silence" else 0.05)
    assert 0 < before <= after == run.wait(2) < 1.0


def test_a_holding_point_stops_a_slow_hand_at_once():
    run = Run(slow_profile())
    run.stream(0.4, 4)
    before = run.angle
    run.stream(0.35, 1)
    assert run.wait(1) == before


@pytest.mark.parametrize(
    ("points", "options", "words"),
    [
        ([(1, math.nan)], {}, "NaN"),
        ([(1, math.inf)], {}, "infinite"),
        ([(1, 1), (1, 0)], {}, "does not rise"),
        ([(-1, 1)], {}, "negative"),
        ([(1, 1)], {"names": ["elbow"]}, "no joint 'elbow'"),
        ([(1, 1)], {"names": []}, "empty"),
        ([(1, 1)], {"names": ["index_mcp", "ring_mcp"]}, "too few"),
        ([(1, 1)], {"delay": -3600}, "stamp"),
        ([(1, 1)], {"delay": 3600}, "stamp"),
    ],
)
def test_a_bad_trajectory_is_refused_and_the_hand_holds(points, options, words):
    run = Run()
    run.send((2, 1.0))
    before = run.wait(0.5)
    run.send(*points, **options)
    assert words in run.supervisor.problem
    assert run.wait(5) == before
    assert (run.supervisor.problem, run.supervisor.refused) == ("", 1)


def test_a_real_hand_starts_disabled_and_enabling_replays_nothing():
    run = Run(Sluggish(9), enable=False)
    run.send((0, 1.0))
    run.supervisor.enable()
    assert run.wait(1) == 0


def test_a_grip_keeps_its_force_when_the_hand_stops():
    hand = Sluggish(9, obstacle=0.5)
    run = Run(hand)
    run.stream(1.5, 40)
    run.supervisor.stop()
    run.wait(1)
    assert 1 <= run.supervisor.reading.load[FINGER] < 1.7


def test_a_jammed_joint_does_not_resume_when_it_is_freed_later():
    hand = Sluggish(9, obstacle=0.5)
    run = Run(hand)
    run.send((1, 1.5))
    run.wait(5)
    hand.obstacle = math.inf
    assert run.wait(2) < 0.7


def test_release_is_slow_ignores_commands_spares_the_wrist_and_obeys_stop():
    run = Run()
    run.supervisor.follow(["index_mcp", "wrist_rotation"], [(0, [1.0, 1.0])], 0.0)
    run.wait(1)
    run.supervisor.release(run.now)
    run.send((0, 1.5))
    assert run.wait(1) == pytest.approx(1 - RELEASE_SPEED)
    run.supervisor.stop()
    assert run.wait(1) == pytest.approx(1 - RELEASE_SPEED)
    run.supervisor.release(run.now)
    assert run.wait(2) == 0
    assert (run.supervisor.position[0], run.supervisor.releasing) == (1, False)
    assert not run.supervisor.enabled


ANY = st.floats() | st.floats(-3, 3)
TIMES = st.floats() | st.floats(0, 0.3)


@given(st.lists(ANY, min_size=18, max_size=18), TIMES)
def test_any_step_is_finite_and_within_the_limits(target, seconds):
    start = (JOINTS.lower + JOINTS.upper) / 2
    step = limited_step(JOINTS, start, np.array(target), seconds)
    assert ((step >= JOINTS.lower) & (step <= JOINTS.upper)).all()
    assert (
        np.abs(step - start) <= JOINTS.speed * (min(seconds, 1) if seconds > 0 else 0) + 1e-9
    ).all()


COMMANDS = st.tuples(
    st.sampled_from([["index_mcp"], ["wrist_flexion"], ["elbow"]]),
    st.lists(st.tuples(TIMES, st.lists(ANY, min_size=1, max_size=1)), max_size=2),
    st.just(0.0) | TIMES,
)


@given(
    st.lists(
        st.tuples(
            st.floats(-0.1, 0.3), COMMANDS | st.sampled_from(["stop", "enable", "release", ""])
        ),
        max_size=30,
    )
)
def test_any_sequence_of_requests_keeps_the_joint_and_speed_limits(events):
    supervisor, now = Run().supervisor, 0.0
    for seconds, request in events:
        before, now = supervisor.position, now + seconds
        if isinstance(request, tuple):
            supervisor.follow(request[0], request[1], now, request[2])
        elif request:
            getattr(supervisor, request)(*[now] * (request == "release"))
        supervisor.step(now)
        after = supervisor.position
        assert ((after >= JOINTS.lower) & (after <= JOINTS.upper)).all()
        assert (np.abs(after - before) <= JOINTS.speed * max(seconds, 0) + 1e-9).all()
