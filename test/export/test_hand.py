"""The C moves hobby servos as the controller and the servo hand do, and keeps a grip as they do."""

import ctypes
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.running.exported import exported
from emg_prosthesis.export.hand_tables import poses_of
from emg_prosthesis.export.names import Names
from emg_prosthesis.hands.servos.linkage import Linkage
from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.learning import train
from emg_prosthesis.learning.compiling import compile_plan
from support.bench_hand import STEP, BenchHand
from support.envelopes import CALIBRATION, envelopes

PROFILE = bus_of("arduino").load_profile("")
OPEN = [1200] * 5 + [1500]
POSES = ("open", "close", "pinch", "key", "pronation", "supination")


class Decision(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_uint8) for name in ("gesture", "reason", "count")),
        ("confidence", ctypes.c_float),
        *((name, ctypes.c_uint8) for name in ("name", "pose")),
        ("speed", ctypes.c_float),
    )


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    """board(pulses) is the C's hand, as it starts from these."""
    model = train(envelopes(CALIBRATION), "two-site")
    folder = exported(model, tmp_path_factory.mktemp("hand"))
    sources = [folder / "src" / name for name in ("emg_hand.c", "emg_tables.c")]
    subprocess.run(["cc", "-shared", "-fPIC", *sources, "-lm", "-o", folder / "it.so"], check=True)
    core, names = ctypes.CDLL(folder / "it.so"), Names(compile_plan(model))
    core.emg_hand_pulse.restype = ctypes.c_uint16

    class Hand:
        poses = poses_of(PROFILE, model.choices)

        def __init__(self, pulses):
            self.state = ctypes.create_string_buffer(256)
            plan = ctypes.byref(ctypes.c_char.in_dll(core, "emg_exported_hand"))
            core.emg_hand_start(self.state, plan, (ctypes.c_uint16 * 6)(*pulses))

        def act(self, pose, seconds):
            decision = Decision(count=pose != "rest", speed=1.0)
            decision.pose = names.place(pose)
            for _ in range(round(seconds / STEP)):
                core.emg_hand_act(self.state, ctypes.byref(decision), ctypes.c_float(STEP))
            return self

        @property
        def pulses(self):
            return [core.emg_hand_pulse(self.state, servo) for servo in range(6)]

    return Hand


@given(poses=st.lists(st.sampled_from(POSES), min_size=1, max_size=5))
def test_the_servos_end_where_pythons_do(board, poses):
    hand, bench, linkage = board(OPEN), BenchHand(real=True), Linkage(PROFILE.servos)
    bench.control.set_poses(hand.poses)
    for pose in poses:
        expected = linkage.to_servos(bench.act(pose, 1.6).position)
        assert hand.act(pose, 1.6).pulses == pytest.approx(expected, abs=1)


def test_no_servo_goes_faster_than_its_profile_allows(board):
    assert np.subtract(board(OPEN).act("close", 0.5).pulses, OPEN).max() == pytest.approx(
        350, abs=1
    )


def test_a_grip_that_is_found_at_power_up_loosens_only_by_open(board):
    fist = board(OPEN).act("close", 1).pulses
    assert board(fist).pulses == [0] * 6
    assert board(fist).act("pinch", 1).act("key", 1).act("close", 1).pulses == fist
    assert board(fist).act("open", 1).pulses == OPEN


@pytest.mark.parametrize(("pose", "pulse"), [("pronation", 0), ("close", 1800), ("open", 1200)])
def test_fingers_that_may_be_anywhere_get_their_first_pulse_where_a_movement_ends(
    board, pose, pulse
):
    hand = board([0] * 6).act(pose, 0.05)
    assert hand.pulses[1] == 0
    assert hand.act(pose, 1.5).act("rest", 0.1).pulses[1] == pulse
